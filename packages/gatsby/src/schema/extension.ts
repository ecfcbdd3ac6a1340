import { defineExtension, type SdlContext } from 'drupelet';
import { printDirectives } from 'drupelet/directives';
import { Kind } from 'graphql';
import { readFeeds } from '../feeds/read.js';
import { readSettings } from '../settings.js';
import { Sources } from '../sources.js';
import { Tracker } from '../tracking/tracker.js';
import { additionsFor } from './additions.js';
import { markers } from './markers.js';
import { outlineOf } from './outline.js';
import { registerResolvers } from './resolvers.js';

/** Explorers hide what is deprecated, and Gatsby asks for it all the same. */
const HIDDEN = '@deprecated(reason: "For Gatsby\'s source plugin.")';

/** A schema other than `directable` has not declared the markers. */
function missingDeclarations({ app, document }: SdlContext): string {
  const declared = document.definitions.flatMap((node) =>
    node.kind === Kind.DIRECTIVE_DEFINITION ? node.name.value : [],
  );
  const missing = markers.map(({ definition }) => definition.id).filter((id) => !declared.includes(id));
  return printDirectives(app, missing);
}

function generate(context: SdlContext): string {
  const { app, server, document } = context;
  const settings = readSettings(server, context.settings.gatsby, app);
  const outline = outlineOf(document);
  const declared = readFeeds(outline, app);
  const feeds = declared.map(({ feed }) => feed);
  const tracker = new Tracker(app, server, feeds, settings);
  const additions = additionsFor(outline, declared, tracker, settings.legacyNames ?? false);
  app.get(Sources).all.set(server, { app, server, settings, feeds, additions, tracker });

  const translationTypes = declared.filter(({ hasStringFields }) => hasStringFields);
  return [
    missingDeclarations(context),
    `type _Feed {
      typeName: String!
      translatable: Boolean!
      singleFieldName: String!
      listFieldName: String!
      pathFieldName: String
      templateFieldName: String
      changes(lastBuild: Int, currentBuild: Int): [String!]!
    }
    type _User { id: String name: String }
    extend type ${outline.queryType} {
      _drupalBuildId: Int! ${HIDDEN}
      _drupalFeedInfo: [_Feed!]! ${HIDDEN}
      _currentUser: _User! ${HIDDEN}
    }`,
    ...translationTypes.map(
      ({ feed }) =>
        `type ${feed.typeName}Translation { id: String! source: String! langcode: String! translation: String! }`,
    ),
    ...additions.map(
      ({ type, name, signature }) =>
        `extend type ${type} { ${name}${signature} ${name.startsWith('_') ? HIDDEN : ''} }`,
    ),
  ].join('\n');
}

export const extension = defineExtension({
  id: 'gatsby',
  description: 'Feeds and build ids for @amazeelabs/gatsby-source-silverback.',
  settings: ['gatsby'],
  extension: generate,
  registerResolvers: (registry, _builder, context) =>
    registerResolvers(registry, context.app.get(Sources).get(context.server), context),
});
