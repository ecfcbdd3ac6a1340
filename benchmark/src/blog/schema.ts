/** `summary` is the backend's `teaser`, so that one plain field needs a resolver. */
export const typeDefs = `
  type Query {
    article(id: Int!): Article
    articles(limit: Int!): [Article!]!
  }
  type Article {
    id: Int!
    title: String!
    summary: String
    published: Boolean!
    author: User
    tags: [Tag!]!
    related: [Article!]!
  }
  type User { id: Int!, name: String! }
  type Tag { id: Int!, name: String! }
`;
