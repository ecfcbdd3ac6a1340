// Prints docs/producers-reference.md from the definitions of the producers.
import { fileURLToPath } from 'node:url';
import { createApp } from 'drupelet';
import { content } from 'drupelet/content';
import { routing } from 'drupelet/routing';
import { seo } from 'drupelet/seo';
import { xml } from 'drupelet/xml';

const cell = (text) => text.replaceAll('|', '\\|');

function describeInput([name, { type, multiple, required, default: fallback, description = '' }]) {
  const absent =
    fallback !== undefined ? `\`${JSON.stringify(fallback)}\`` : required === false ? 'null' : 'required';
  return `| \`${name}\` | ${type}${multiple ? '[]' : ''} | ${absent} | ${cell(description)} |`;
}

function describe({ id, description, consumes = {}, produces }) {
  const inputs = Object.entries(consumes).map(describeInput);
  const table =
    inputs.length > 0
      ? ['| Input | Type | Default | Note |', '| --- | --- | --- | --- |', ...inputs].join('\n')
      : 'It has no inputs.';
  return [`### ${id}`, `${description}${produces ? ` Gives \`${produces}\`.` : ''}`, table].join('\n\n');
}

export async function producerReference() {
  const modules = [
    content({ database: 'sqlite::memory:' }),
    routing(),
    seo({ baseUrl: 'https://www.example.com' }),
    xml(),
  ];
  const app = await createApp({ modules });
  await app.close();
  const sections = ['drupelet', ...modules.map(({ id }) => id)].map((module) =>
    [
      `## ${module === 'drupelet' ? 'Core' : `Module \`${module}\``}`,
      ...app.producers.filter((producer) => producer.module === module).map(describe),
    ].join('\n\n'),
  );
  return `${['# Producer reference', 'Written by `npm run reports` from the definitions. A null in a required input gives null without running the producer.', ...sections].join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) process.stdout.write(await producerReference());
