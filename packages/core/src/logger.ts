/** Where the app reports. The default is pino, on standard error; any pino logger fits. */
export abstract class Logger {
  abstract info(details: object, message: string): void;
  abstract warn(details: object, message: string): void;
  abstract error(details: object, message: string): void;
}

export async function defaultLogger(): Promise<Logger> {
  const { pino } = await import('pino');
  return pino<never>({ level: process.env.LOG_LEVEL ?? 'info' }, process.stderr);
}
