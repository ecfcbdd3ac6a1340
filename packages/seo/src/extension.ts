import { defineExtension } from 'drupelet';

/** Everything that a front end needs to answer a request for a path. List it in a server's `extensions`. */
export const extension = defineExtension({
  id: 'seo',
  base: `
    "What a front end should do for a path."
    type SeoRoute {
      "200, the status of a redirect, 403 or 404."
      status: Int!
      "With a redirect: where to."
      location: String
      "With 200: the canonical path."
      path: String
      language: String
      route: String
      entity: SeoEntity
      head: SeoHead
    }

    type SeoEntity {
      entityType: String!
      bundle: String!
      id: ID!
      uuid: String!
      language: String!
    }

    type SeoHead {
      title: String
      description: String
      canonical: String
      robots: String
      tags: [SeoTag!]!
      "The tags as escaped HTML."
      html: String!
    }

    "A title, meta or link element. Its values are plain text."
    type SeoTag {
      tag: String!
      name: String
      property: String
      content: String
      rel: String
      hreflang: String
      href: String
    }
  `,
  extension: `
    extend type Query {
      seoRoute(path: String!): SeoRoute!
    }
  `,
  registerResolvers(registry, builder) {
    const path = builder.fromArgument('path');
    registry.addFieldResolver(
      'Query',
      'seoRoute',
      builder.compose(builder.context('seo.path', path), builder.produce('route_resolve', { path })),
    );
    registry.addFieldResolver(
      'SeoRoute',
      'head',
      builder.cond([
        [
          builder.fromPath('path'),
          builder.produce('route_metatags', { path: builder.fromContext('seo.path') }),
        ],
      ]),
    );
  },
});
