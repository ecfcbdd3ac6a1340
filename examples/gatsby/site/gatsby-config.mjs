export default {
  plugins: [
    {
      resolve: '@amazeelabs/gatsby-source-silverback',
      options: {
        drupal_url: process.env.DRUPELET_URL ?? 'http://127.0.0.1:4000',
        graphql_path: '/graphql',
      },
    },
  ],
};
