import { z } from 'zod';

/* The shape of a model, as users write it in code or YAML. */

/** YAML reads an entry with nothing under it as null. */
const optional = <T extends z.ZodType>(schema: T) =>
  z.preprocess((value) => value ?? undefined, schema.optional());
const object = <T extends z.ZodRawShape>(shape: T) =>
  z.preprocess((value) => value ?? {}, z.strictObject(shape)) as unknown as z.ZodObject<T>;
const table = <T extends z.ZodType>(key: z.ZodString, value: T) =>
  optional(z.record(key, value)) as unknown as z.ZodOptional<z.ZodRecord<z.ZodString, T>>;

const machineName = z
  .string()
  .regex(/^(?!__proto__$)[\w-]+$/, 'must be made of letters, digits, "_" and "-"');
const text = z.string().optional();
const flag = z.boolean().optional();
const whole = z.number().int();
const anything = z.record(z.string(), z.unknown());
/** Any one of these permissions; `true` for everyone, `false` for nobody. */
const permission = z.union([z.string(), z.array(z.string()), z.boolean()]).optional();

const field = object({
  type: z.string(),
  label: text,
  description: text,
  required: flag,
  /** True by default in a translatable bundle. */
  translatable: flag,
  cardinality: whole
    .refine((value) => value === -1 || value > 0, 'must be -1 or a positive number')
    .optional(),
  default: z.unknown().optional(),
  target: text,
  targetBundles: z.array(z.string()).optional(),
  /** The target is a piece of configuration, such as a role, so its id is text and nothing is loaded. */
  targetsConfig: flag,
  maxLength: whole.optional(),
  min: z.number().optional(),
  max: z.number().optional(),
  allowedValues: z.array(z.union([z.string(), z.number()])).optional(),
  unique: flag,
  /** Gives each value a cache tag of its own, so that looking entities up by it outlives unrelated writes. */
  lookup: flag,
  /** For a type that is not built in: its properties, the main one first. */
  properties: z.record(z.string(), z.enum(['string', 'integer', 'float', 'boolean', 'any'])).optional(),
  /** The property in which each item holds values for other fields of its entity. Writes check them as those fields. */
  overrides: text,
  viewPermission: permission,
  editPermission: permission,
  /** False for a configured field that is disabled. */
  status: flag,
  /** Kept for `entity_definition_field_settings` and uploads. */
  settings: anything.optional(),
});

export const sectionSchema = object({
  layoutId: z.string(),
  settings: anything.optional(),
  components: z
    .array(
      object({
        uuid: text,
        region: z.string(),
        weight: z.number().optional(),
        pluginId: z.string(),
        configuration: anything.optional(),
      }),
    )
    .optional(),
});

const bundle = object({
  label: text,
  description: text,
  translatable: flag,
  /** A name that is also a base field changes that field's settings for this bundle. */
  fields: table(machineName, field),
  viewModes: table(
    machineName,
    object({
      fields: z.array(z.string()).optional(),
      layout: z.array(sectionSchema).optional(),
      overridable: flag,
    }),
  ),
  /** The fields that the default form shows. */
  form: table(machineName, object({ weight: z.number().optional(), settings: anything.optional() })),
});

const entityType = object({
  label: text,
  idType: z.enum(['integer', 'string']).optional(),
  /** Entities and revisions made here are numbered from this on, which keeps them clear of an import's ids. */
  firstLocalId: whole.positive().optional(),
  revisionable: flag,
  /** Its entities are parts of others, as paragraphs are, and may be viewed with their host. */
  hosted: flag,
  /** The names of the fields that play these parts. */
  keys: object({
    id: text,
    revision: text,
    bundle: text,
    label: text,
    owner: text,
    published: text,
    description: text,
  }).optional(),
  /** System paths by relation, such as `canonical: /product/{id}`. */
  links: table(z.string(), z.string().startsWith('/')),
  /** `{bundle}` stands for the entity's bundle. */
  permissions: object({
    admin: permission,
    view: permission,
    viewOwnUnpublished: permission,
    viewAnyUnpublished: permission,
    viewRevisions: permission,
    create: permission,
    update: permission,
    updateOwn: permission,
    delete: permission,
    deleteOwn: permission,
  }).optional(),
  fields: table(machineName, field),
  bundles: table(machineName, bundle),
});

const size = whole.positive().nullish();
const imageEffect = object({
  id: z.enum([
    'image_scale',
    'image_scale_and_crop',
    'image_crop',
    'image_resize',
    'image_rotate',
    'image_desaturate',
    'image_convert',
  ]),
  width: size,
  height: size,
  upscale: flag,
  anchor: z
    .string()
    .regex(/^(left|center|right)-(top|center|bottom)$/)
    .optional(),
  degrees: z.number().optional(),
  extension: z.enum(['png', 'jpg', 'jpeg', 'gif', 'webp', 'avif']).optional(),
}).refine(({ id, width, height }) => {
  if (id === 'image_scale') return width ?? height;
  return !/crop|resize/.test(id) || (width && height);
}, 'needs a width and a height');

const menuLink = object({
  id: z.string(),
  title: z.string(),
  description: text,
  /** A path, an external URL, `<front>` or `<nolink>`. */
  url: z.string(),
  parent: text,
  weight: z.number().optional(),
  enabled: flag,
  expanded: flag,
  attributes: anything.optional(),
  translations: table(z.string(), object({ title: text, description: text })),
});

const timeZone = z.string().refine((name) => {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone: name }));
  } catch {
    return false;
  }
}, 'is not a time zone');

export const modelSchema = object({
  site: object({
    name: text,
    slogan: text,
    mail: text,
    timeZone: timeZone.optional(),
    frontPage: text,
  }).optional(),
  languages: object({
    default: text,
    prefixes: table(z.string(), z.string().nullable()),
    names: table(z.string(), z.string()),
  }).optional(),
  roles: table(z.string(), z.array(z.string()).nullable()),
  entityTypes: table(machineName, entityType),
  /** Filters run in the order given. */
  textFormats: table(
    machineName,
    object({
      label: text,
      filters: z.array(
        object({ id: z.string(), allowedHtml: text, nofollow: flag, length: whole.optional() }),
      ),
    }),
  ),
  imageStyles: table(machineName, object({ label: text, effects: z.array(imageEffect) })),
  menus: table(machineName, object({ label: text, description: text, links: z.array(menuLink).optional() })),
  /** Paths that are pages but not entities, such as a view's. `{name}` matches any one segment. */
  pages: table(
    z.string().startsWith('/'),
    object({ route: z.string(), title: text, permission, roles: z.array(z.string()).optional() }),
  ),
  /** Layouts that an entity can choose by id, in its `layout_selection` field. */
  layoutLibrary: table(machineName, z.array(sectionSchema)),
  /** The regions of layouts that are not Drupal's own, in order. */
  layoutRegions: table(z.string(), z.array(z.string())),
});

export type ModelSettings = z.output<typeof modelSchema>;
export type EntityTypeSettings = z.output<typeof entityType>;
export type BundleSettings = z.output<typeof bundle>;
export type FieldSettings = z.output<typeof field>;
export type SectionSettings = z.output<typeof sectionSchema>;
export type ImageEffect = z.output<typeof imageEffect>;
export type Permission = z.output<typeof permission>;
