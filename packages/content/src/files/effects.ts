import type { Sharp } from 'sharp';
import type { ImageEffect } from '../model/settings.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The size that an effect gives. It is worked out, so that asking for it renders nothing. */
export function sizeAfter(size: Size, effect: ImageEffect): Size {
  switch (effect.id) {
    case 'image_scale': {
      const factor = Math.min(
        (effect.width ?? Infinity) / size.width,
        (effect.height ?? Infinity) / size.height,
      );
      return factor >= 1 && !effect.upscale ? size : scaled(size, factor);
    }
    case 'image_scale_and_crop':
    case 'image_resize':
      return { width: effect.width!, height: effect.height! };
    case 'image_crop':
      return { width: Math.min(effect.width!, size.width), height: Math.min(effect.height!, size.height) };
    case 'image_rotate': {
      const angle = ((effect.degrees ?? 0) * Math.PI) / 180;
      const [sin, cos] = [Math.abs(Math.sin(angle)), Math.abs(Math.cos(angle))];
      return {
        width: Math.round(size.width * cos + size.height * sin),
        height: Math.round(size.width * sin + size.height * cos),
      };
    }
    default:
      return size;
  }
}

export function applyEffect(image: Sharp, size: Size, effect: ImageEffect): Sharp {
  const target = sizeAfter(size, effect);
  switch (effect.id) {
    case 'image_scale':
    case 'image_resize':
      return image.resize({ ...target, fit: 'fill' });
    case 'image_scale_and_crop':
      return image.resize({
        ...target,
        fit: 'cover',
        position: effect.anchor?.replace(/center-?|-center/g, '').replace('-', ' ') || 'centre',
      });
    case 'image_crop': {
      const [across = 'center', down = 'center'] = effect.anchor?.split('-') ?? [];
      const offset = (side: string, spare: number): number =>
        side === 'center' ? Math.floor(spare / 2) : /left|top/.test(side) ? 0 : spare;
      return image.extract({
        ...target,
        left: offset(across, size.width - target.width),
        top: offset(down, size.height - target.height),
      });
    }
    case 'image_rotate':
      return image.rotate(effect.degrees ?? 0, { background: '#ffffff00' });
    case 'image_desaturate':
      return image.grayscale();
    case 'image_convert':
      return image;
  }
}

function scaled({ width, height }: Size, factor: number): Size {
  return { width: Math.max(1, Math.round(width * factor)), height: Math.max(1, Math.round(height * factor)) };
}
