import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
  visit,
} from 'graphql';

/* Measures of a document that take time in proportion to its text, however its fragments multiply. */

function fragmentsOf({ definitions }: DocumentNode): Map<string, FragmentDefinitionNode> {
  return new Map(
    definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
}

export interface Size {
  /** Levels of fields, with fragments spread. */
  readonly levels: number;
  readonly fields: number;
}

/** Gives a function that measures selections of this document. It is safe on cyclic and unknown fragments. */
export function sizer(
  document: DocumentNode,
  isIncluded: (selection: SelectionNode) => boolean = () => true,
): (selectionSet: SelectionSetNode | undefined) => Size {
  const fragments = fragmentsOf(document);
  const known = new Map<SelectionSetNode, Size>();
  const none = { levels: 0, fields: 0 };
  const measure = (selectionSet: SelectionSetNode | undefined): Size => {
    if (!selectionSet) return none;
    const measured = known.get(selectionSet);
    if (measured) return measured;
    known.set(selectionSet, none);
    const size = { ...none };
    for (const selection of selectionSet.selections.filter(isIncluded)) {
      const own = selection.kind === Kind.FIELD ? 1 : 0;
      const owner = selection.kind === Kind.FRAGMENT_SPREAD ? fragments.get(selection.name.value) : selection;
      const inner = measure(owner?.selectionSet);
      size.levels = Math.max(size.levels, own + inner.levels);
      size.fields += own + inner.fields;
    }
    known.set(selectionSet, size);
    return size;
  };
  return measure;
}

/**
 * Estimates how many comparisons validation will make, and stops counting past `most`. The rule that checks
 * merged fields compares every pair with the same response key, and every pair of fragments beside each other.
 */
export function validationCost(document: DocumentNode, tokens: number, most: number): number {
  const fragments = fragmentsOf(document);
  const ids = new Map<SelectionSetNode, number>();
  const seen = new Set<string>();
  // The rules on variables and unused fragments walk all fragments once for each operation.
  let cost = fragments.size > 0 ? ((document.definitions.length - fragments.size) * tokens) / 10 : 0;

  const merge = (selectionSets: readonly SelectionSetNode[]): void => {
    for (const set of selectionSets) if (!ids.has(set)) ids.set(set, ids.size);
    const id = selectionSets.map((set) => ids.get(set)).join();
    if (cost > most || seen.has(id)) return;
    seen.add(id);

    const byKey = new Map<string, FieldNode[]>();
    const spread = new Set<string>();
    const queue = [...selectionSets];
    for (const { selections } of queue) {
      cost += selections.length;
      for (const selection of selections) {
        if (selection.kind === Kind.FIELD) {
          const key = (selection.alias ?? selection.name).value;
          if (!byKey.get(key)?.push(selection)) byKey.set(key, [selection]);
        } else if (selection.kind === Kind.INLINE_FRAGMENT) {
          queue.push(selection.selectionSet);
        } else if (!spread.has(selection.name.value)) {
          cost += 2 * spread.size;
          spread.add(selection.name.value);
          const fragment = fragments.get(selection.name.value);
          if (fragment) queue.push(fragment.selectionSet);
        }
      }
    }
    for (const fields of byKey.values()) {
      if (fields.length < 2 || cost > most) continue;
      cost += ((fields.length - 1) / 2) * fields.reduce((sum, field) => sum + weightOf(field), 0);
      merge(fields.flatMap((field) => field.selectionSet ?? []));
    }
  };
  visit(document, { SelectionSet: (set) => merge([set]) });
  return cost;
}

/** Arguments are printed to be compared, which costs far more than comparing names. */
function weightOf(field: FieldNode): number {
  let weight = field.selectionSet ? 3 : 1;
  for (const { value } of field.arguments ?? []) {
    visit(value, {
      enter: (node) => void (weight += 20 + (node.kind === Kind.STRING ? node.value.length / 20 : 0)),
    });
  }
  return weight;
}

/** Whether JSON data nests deeper than `most`. */
export function nestsDeeperThan(value: unknown, most: number): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  if (most === 0) return true;
  if (Array.isArray(value)) return value.some((item) => nestsDeeperThan(item, most - 1));
  for (const name of Object.keys(value))
    if (nestsDeeperThan(value[name as keyof object], most - 1)) return true;
  return false;
}
