import { andThen, defineProducer } from 'drupelet';
import { Access } from '../access/access.js';
import { Files } from '../files/files.js';
import { ImageStyles } from '../files/image-styles.js';

export const imageProducers = [
  defineProducer({
    id: 'image_url',
    description: 'The absolute URL of a file; null if it may not be viewed.',
    consumes: { entity: { type: 'entity:file' } },
    produces: 'string',
    services: { access: Access, files: Files },
    resolve: ({ entity }, field, { access, files }) =>
      andThen(access.allows(entity, 'view', field), (allowed) =>
        allowed ? files.url(entity.value<string>('uri') ?? '', field) : null,
      ),
  }),

  defineProducer({
    id: 'image_derivative',
    description: 'An image in a style; null if it is denied or no image, or the model has no such style.',
    consumes: { entity: { type: 'entity:file', required: false }, style: { type: 'string' } },
    produces: '{ url, width, height }',
    services: { access: Access, styles: ImageStyles },
    async resolve({ entity, style }, field, { access, styles }) {
      field.addCacheTags([`config:image.style.${style}`]);
      return entity && (await access.allows(entity, 'view', field))
        ? styles.describe(entity.value<string>('uri') ?? '', style, field)
        : null;
    },
  }),

  defineProducer({
    id: 'image_style_url',
    description: 'The URL of a derivative.',
    consumes: { derivative: { type: 'any' } },
    produces: 'string',
    resolve: ({ derivative }) => (derivative as { url?: string }).url ?? '',
  }),
] as const;
