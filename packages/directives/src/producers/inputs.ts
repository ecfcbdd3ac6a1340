import { Entity } from 'drupelet/content';
import { Site } from '../site.js';

export const services = { site: Site };

/** The input type `entity` exists only in an app with content, and these producers are in every app. */
export const entity = { type: 'any', description: 'An entity.' } as const;

export function asEntity(value: unknown, producer: string, type?: string): Entity {
  if (value instanceof Entity && (type === undefined || value.entityType === type)) return value;
  const given = value instanceof Entity ? value.entityType : typeof value;
  throw new TypeError(
    `Data producer "${producer}" takes ${type ? `a ${type}` : 'an'} entity, not this ${given}.`,
  );
}

/** Drupal's codes for content that belongs to no one language. */
export function isNeutral({ language }: Entity): boolean {
  return language === 'und' || language === 'zxx';
}
