import type { MirrorReport, Model } from 'drupelet/content';

export interface FileCounts {
  copied: number;
  unchanged: number;
  removed: number;
}

export interface ImportReport {
  /** By entity type. */
  readonly entities: Readonly<Record<string, Readonly<MirrorReport>>>;
  readonly files: Readonly<FileCounts>;
  /** The files of the site's folder, such as `model.yaml`, that were made or changed. */
  readonly written: readonly string[];
  /** What did not come across, and why. */
  readonly skipped: readonly string[];
  /** What needs a decision of yours, such as content that was closed to the public. */
  readonly warnings: readonly string[];
}

const MOST_EXAMPLES = 5;

/** Collects what the report says. The same remark about many things is made once, with a few of them. */
export class Notes {
  readonly #skipped = new Remarks();
  readonly #warnings = new Remarks();
  readonly #checks: ((model: Model) => void)[] = [];

  skip(remark: string, example?: string): undefined {
    this.#skipped.add(remark, example);
  }

  warn(remark: string, example?: string): undefined {
    this.#warnings.add(remark, example);
  }

  /** For remarks that the user's edits of the model may have settled. */
  checkLater(check: (model: Model) => void): void {
    this.#checks.push(check);
  }

  toReport(model: Model): Pick<ImportReport, 'skipped' | 'warnings'> {
    for (const check of this.#checks.splice(0)) check(model);
    return { skipped: this.#skipped.lines(), warnings: this.#warnings.lines() };
  }
}

class Remarks {
  readonly #entries = new Map<string, { examples: string[]; more: number }>();

  add(remark: string, example: string | undefined): void {
    const entry = this.#entries.get(remark) ?? { examples: [], more: 0 };
    this.#entries.set(remark, entry);
    if (example === undefined || entry.examples.includes(example)) return;
    if (entry.examples.length < MOST_EXAMPLES) entry.examples.push(example);
    else entry.more++;
  }

  lines(): string[] {
    return [...this.#entries].map(([remark, { examples, more }]) =>
      examples.length === 0
        ? remark
        : `${remark}: ${examples.join(', ')}${more > 0 ? ` and ${more} more` : ''}.`,
    );
  }
}
