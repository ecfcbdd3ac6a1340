import { graphql, type HeadProps, Link, type PageProps } from 'gatsby';
import React from 'react';

interface Data {
  page: { title: string; body: string; topics: string[]; _langcode: string };
  menu: { items: { label: string; url: string }[] };
}

export const query = graphql`
  query ($remoteId: String!, $locale: String!) {
    page: drupalPage(_id: { eq: $remoteId }) {
      title
      body
      topics
      _langcode
    }
    menu: drupalMainMenu(_langcode: { eq: $locale }) {
      items {
        label
        url
      }
    }
  }
`;

export function Head({ data: { page } }: HeadProps<Data>) {
  return (
    <>
      <html lang={page._langcode} />
      <title>{page.title}</title>
    </>
  );
}

export default function Page({ data: { page, menu } }: PageProps<Data>) {
  return (
    <>
      <nav>
        {menu.items.map(({ label, url }) => (
          <Link key={url} to={url}>
            {label}
          </Link>
        ))}
      </nav>
      <main>
        <h1>{page.title}</h1>
        {/* `body.processed` has been through its text format. */}
        <div dangerouslySetInnerHTML={{ __html: page.body }} />
        <footer>{page.topics.join(', ')}</footer>
      </main>
    </>
  );
}
