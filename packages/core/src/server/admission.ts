import {
  getVariableValues,
  GraphQLError,
  type GraphQLSchema,
  type OperationDefinitionNode,
  OperationTypeNode,
} from 'graphql';
import { Account, anonymous } from '../account.js';
import type { App } from '../app.js';
import { isIncluded } from '../executor/collect-fields.js';
import { selectOperation } from '../executor/execute.js';
import { andThen, type MaybePromise } from '../maybe-promise.js';
import { Scope } from '../runtime/scope.js';
import type { Documents, Prepared } from './documents.js';
import { nestsDeeperThan, sizer } from './measure.js';
import type { FoundDocument, PersistedQueries } from './persisted.js';
import { Refusal, refuse } from './refusal.js';
import type { GraphQLRequest } from './request.js';
import type { ResolvedSettings } from './settings.js';

const MOST_VARIABLE_NESTING = 100;

/** A request that may run. */
export interface Admitted {
  readonly prepared: Prepared;
  readonly definition: OperationDefinitionNode;
  readonly variables: Readonly<Record<string, unknown>>;
  /** With the permissions of its roles. */
  readonly account: Account;
  readonly scope: Scope;
  readonly trusted: boolean;
  readonly signal: AbortSignal | undefined;
}

/** Everything between a request and its execution: document, permission, validation, limits. */
export class Admission {
  constructor(
    private readonly server: { name: string; schema: GraphQLSchema; settings: ResolvedSettings },
    private readonly app: App,
    private readonly persisted: PersistedQueries,
    private readonly documents: Documents,
  ) {}

  /** Whether a permission such as `execute {server} persisted graphql requests` is held, or not needed. */
  allows(account: Account, action: 'arbitrary' | 'persisted' | 'explorer' | 'voyager'): boolean {
    const { name, settings } = this.server;
    if (!settings.restricted || account.hasPermission('bypass graphql access')) return true;
    const arbitrary = account.hasPermission(`execute ${name} arbitrary graphql requests`);
    if (action === 'arbitrary') return arbitrary;
    if (action === 'persisted')
      return arbitrary || account.hasPermission(`execute ${name} persisted graphql requests`);
    return arbitrary && account.hasPermission(`use ${name} graphql ${action}`);
  }

  /** @throws {Refusal} */
  admit(request: GraphQLRequest): MaybePromise<Admitted> {
    if (request.account && !(request.account instanceof Account)) {
      throw new TypeError('The account of a request must be made with createAccount().');
    }
    const account = this.app.withRolePermissions(request.account ?? anonymous);
    this.#require(account, request.query ? 'arbitrary' : 'persisted');
    return andThen(this.persisted.find(request), (found) => {
      if (!found.trusted) this.#require(account, 'arbitrary');
      const admitted = this.#check(request, found, account);
      return andThen(found.register?.(), () => admitted);
    });
  }

  #require(account: Account, action: 'arbitrary' | 'persisted'): void {
    if (this.allows(account, action)) return;
    const permission = `execute ${this.server.name} ${action} graphql requests`;
    throw refuse('forbidden', `The permission "${permission}" is required.`, { code: 'FORBIDDEN' });
  }

  #check(request: GraphQLRequest, { text, trusted }: FoundDocument, account: Account): Admitted {
    const prepared = this.documents.prepare(text);
    const definition = selectOperation(prepared.document, request.operationName);
    if (definition instanceof GraphQLError) throw new Refusal('invalid', [definition]);
    if (request.readOnly && definition.operation === OperationTypeNode.MUTATION) {
      throw refuse('unsafe', 'GET supports only query operation');
    }
    const variables = request.variables ?? {};
    if (nestsDeeperThan(variables, MOST_VARIABLE_NESTING)) {
      throw refuse('invalid', `The variables are nested more than ${MOST_VARIABLE_NESTING} levels deep.`);
    }
    if (this.server.settings.queryComplexity) this.#checkComplexity(prepared, definition, variables);
    return {
      prepared,
      definition,
      variables,
      account,
      trusted,
      scope: Scope.root(request.language, request.origin),
      signal: request.signal,
    };
  }

  #checkComplexity(
    { document }: Prepared,
    definition: OperationDefinitionNode,
    variables: Admitted['variables'],
  ): void {
    const most = this.server.settings.queryComplexity!;
    const { coerced, errors } = getVariableValues(
      this.server.schema,
      definition.variableDefinitions ?? [],
      variables,
      {
        maxErrors: 50,
      },
    );
    if (errors) throw new Refusal('invalid', errors);
    const { fields } = sizer(document, (selection) => isIncluded(selection, coerced))(
      definition.selectionSet,
    );
    if (fields > most) {
      throw new Refusal('invalid', [
        new GraphQLError(`Max query complexity should be ${most} but got ${fields}.`),
      ]);
    }
  }
}
