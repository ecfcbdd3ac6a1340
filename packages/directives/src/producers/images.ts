import { defineProducer, optionalPeer } from 'drupelet';
import { Access, type Entity, Files } from 'drupelet/content';
import { asEntity, services } from './inputs.js';

interface Size {
  readonly width: number | null;
  readonly height: number | null;
}

/** An image field keeps the size beside its reference, which spares reading the file. */
function storedSize({ host, id }: Entity): Size | undefined {
  const items = [...(host?.fields.values() ?? [])].flatMap(({ type, name }) =>
    type === 'image' ? host!.get(name) : [],
  );
  const item = items.find(({ target_id, width, height }) => target_id === id && width && height);
  return item && { width: item.width as number, height: item.height as number };
}

async function measure(path: string | undefined): Promise<Size> {
  const unknown = { width: null, height: null };
  if (path === undefined) return unknown;
  const { default: sharp } = await optionalPeer('sharp', 'Measuring images', () => import('sharp'));
  return sharp(path)
    .metadata()
    .then(
      ({ autoOrient }) => autoOrient,
      () => unknown,
    );
}

export const imageProps = defineProducer({
  id: 'image_props',
  description:
    "A file's absolute URL and its size, which is null for what is no image. Null if it is denied.",
  consumes: { entity: { type: 'any', description: 'A file entity.' } },
  produces: '{ src, width, height }',
  services,
  async resolve({ entity }, field, { site }) {
    const file = asEntity(entity, 'image_props', 'file');
    const uri = file.value<string>('uri') ?? '';
    const src = (await site.get(Access).allows(file, 'view', field)) && site.get(Files).url(uri, field);
    return src ? { src, ...(storedSize(file) ?? (await measure(site.get(Files).pathOf(uri)))) } : null;
  },
});
