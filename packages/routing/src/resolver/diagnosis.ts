import type { App } from 'drupelet';
import { Access, Model } from 'drupelet/content';
import { isExternal } from '../paths/spelling.js';
import type { Addresses } from './addresses.js';
import type { Channel } from './channel.js';
import { fullPath } from './document-paths.js';
import { mapId } from './groq.js';
import { LivePaths } from './live-paths.js';
import type { RouteMaps } from './route-maps.js';
import type { DiagnosisResult } from './types.js';

export interface ChannelParts {
  readonly app: App;
  readonly channel: Channel;
  readonly addresses: Addresses;
  readonly maps: RouteMaps;
}

/** Follows an id, or the document at a URL or path, through each step of resolving. */
export async function diagnose(
  parts: ChannelParts,
  given: string,
  locale: string | undefined,
): Promise<DiagnosisResult> {
  if (!given.startsWith('/') && !isExternal(given)) return diagnoseId(parts, given, locale);
  const path = parts.addresses.read(given);
  const [found] = path === undefined ? [] : await parts.maps.at(path);
  if (found) return diagnoseId(parts, found.uuid, locale ?? found.shard.locale);
  const { name } = parts.channel;
  const message =
    path === undefined
      ? `${given} is malformed, or lies outside the base URLs of the channel "${name}".`
      : `No document that the anonymous user may view has the path ${path} in the channel "${name}".`;
  return { status: 'document_not_found', documentId: given, message };
}

async function diagnoseId(
  { app, channel, addresses, maps }: ChannelParts,
  documentId: string,
  locale: string | undefined,
): Promise<DiagnosisResult> {
  const live = new LivePaths(app, channel);
  const [entity] = await live.find([documentId], app.get(Model).entityTypes.values());
  const shard = entity && live.isRouted(entity) ? channel.shardFor(entity.bundle, locale) : undefined;
  const outcome = shard && (await live.outcome(entity!, shard));
  // A hidden document must read exactly as one that does not exist.
  if (
    !entity ||
    !(shard ? outcome : await app.get(Access).allows(entity.inLanguage(locale), 'view', live.field()))
  ) {
    const message = `There is no document "${documentId}" that the anonymous user may view${locale ? ` in the locale "${locale}"` : ''}.`;
    return { status: 'document_not_found', documentId, message };
  }

  const type = entity.bundle;
  const known = { documentId, documentType: type };
  if (!live.isRouted(entity)) {
    const message = `The channel "${channel.name}" has no route for "${entity.entityType}:${type}". It routes: ${channel.types.join(', ') || 'nothing'}.`;
    return { status: 'no_route_entry', ...known, message, availableRoutes: [...channel.types] };
  }
  if (!shard)
    return { status: 'shard_not_found', ...known, message: describeMissingMap(channel, type, locale!) };
  const { path, problem } = outcome!;
  if (path === undefined) {
    const message = `The path expression \`${shard.expression.source}\` ${problem}. Is a field that it reads empty, or hidden from the anonymous user?`;
    return { status: 'empty_path', ...known, message };
  }

  const url = addresses.urlOf(shard, path);
  const holders = await maps.at(fullPath(shard, path));
  if (!holders.some((holder) => holder.uuid === entity.uuid && holder.shard === shard)) {
    const message = `It resolves to ${url}, but the route map "${mapId(channel, shard)}" lacks that. Rebuild the type "${type}".`;
    return { status: 'shard_not_found', ...known, url, message };
  }
  const conflictsWith = [...new Set(holders.map(({ uuid }) => uuid))].filter((uuid) => uuid !== entity.uuid);
  if (conflictsWith.length === 0)
    return { status: 'resolved', ...known, url, message: `It resolves to ${url}.` };
  const message = `It resolves to ${url}, but shares that with ${conflictsWith.join(', ')}. The URL leads to ${holders[0]!.uuid}.`;
  return { status: 'resolved', ...known, url, message, conflictsWith };
}

export function describeMissingMap(channel: Channel, type: string, locale: string): string {
  const locales = channel.shardsOf(type).map((shard) => shard.locale);
  return `The channel "${channel.name}" has no route map for "${type}" in the locale "${locale}". It has: ${locales.join(', ')}.`;
}
