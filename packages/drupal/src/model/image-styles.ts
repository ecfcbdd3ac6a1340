import type { ModelSettings } from 'drupelet/content';
import { at, byWeight, type Data, filled, list, number, record, text, truthy } from '../php/values.js';
import type { Site } from '../site/site.js';

type Effect = NonNullable<ModelSettings['imageStyles']>[string]['effects'][number];

/** Effects that give the same size as one of ours, but always keep the middle of the image. */
const CENTRED: Readonly<Record<string, string>> = {
  focal_point_scale_and_crop: 'image_scale_and_crop',
  focal_point_crop: 'image_crop',
};

export function imageStylesOf({ config, notes }: Site): ModelSettings['imageStyles'] {
  const styles = config.below('image.style').map(([style, { label, effects }]) => {
    const converted = list(effects)
      .sort(byWeight)
      .flatMap((effect) => {
        const id = text(at(effect, 'id')) ?? '';
        if (CENTRED[id])
          notes.skip('Focal points, in place of which these image styles keep the middle', style);
        return (
          toEffect(CENTRED[id] ?? id, record(at(effect, 'data'))) ??
          notes.skip(`The effect ${id} of these image styles`, style) ??
          []
        );
      });
    return [style, { label: text(label), effects: converted }] as const;
  });
  return filled(Object.fromEntries(styles));
}

function toEffect(id: string, data: Data): Effect | undefined {
  const [width, height] = [number(data.width) || undefined, number(data.height) || undefined];
  switch (id) {
    case 'image_scale':
      return (width ?? height) ? { id, width, height, upscale: truthy(data.upscale) } : undefined;
    case 'image_scale_and_crop':
    case 'image_crop':
    case 'image_resize':
      return width && height ? { id, width, height, anchor: text(data.anchor) } : undefined;
    case 'image_rotate':
      return { id, degrees: number(data.degrees) };
    case 'image_desaturate':
      return { id };
    case 'image_convert_avif':
      return { id: 'image_convert', extension: 'avif' };
    case 'image_convert': {
      const extension = text(data.extension)?.replace(/^jpe$/, 'jpeg') ?? '';
      return /^(png|jpe?g|gif|webp|avif)$/.test(extension)
        ? { id, extension: extension as Effect['extension'] }
        : undefined;
    }
    default:
      return undefined;
  }
}
