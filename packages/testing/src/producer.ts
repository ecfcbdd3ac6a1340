import {
  type AnyProducer,
  type App,
  createApp,
  type Module,
  type Producers,
  type Requester,
  ResolverBuilder,
} from 'drupelet';

export interface ProducerOptions extends Requester {
  /** The app to run it in. Without one, a throwaway app is made of `modules` and the producer. */
  readonly app?: App;
  readonly modules?: readonly Module[];
}

/**
 * Runs one producer as a query would: with its defaults, input checks and services.
 *
 * @example
 * await executeDataProducer('uppercase', { string: 'quiet' }); // 'QUIET'
 */
export async function executeDataProducer<Value = unknown>(
  producer: keyof Producers | AnyProducer,
  inputs: Readonly<Record<string, unknown>> = {},
  { app, modules = [], ...requester }: ProducerOptions = {},
): Promise<Value> {
  const isListed =
    typeof producer === 'string' || modules.some(({ producers }) => producers?.includes(producer));
  const host =
    app ??
    (await createApp({ modules: isListed ? modules : [...modules, { id: 'test', producers: [producer] }] }));
  const builder = new ResolverBuilder();
  const mapping = Object.entries(inputs).map(([name, value]) => [name, builder.fromValue(value)] as const);
  try {
    return (await host.evaluate<Value>(builder.produce(producer, Object.fromEntries(mapping)), requester))
      .value;
  } finally {
    if (!app) await host.close();
  }
}
