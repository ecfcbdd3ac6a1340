import { importDrupal } from 'drupelet/drupal';

/** Imports a site, in a process that does nothing else. */
export async function timeImport(
  options: Parameters<typeof importDrupal>[0],
): Promise<{ seconds: number; peakBytes: number }> {
  const start = performance.now();
  await importDrupal(options);
  return { seconds: (performance.now() - start) / 1000, peakBytes: process.resourceUsage().maxRSS * 1024 };
}
