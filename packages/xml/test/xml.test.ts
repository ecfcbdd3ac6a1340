import { expect, it } from '@jest/globals';
import { xml } from 'drupelet/xml';
import { startApp } from '../../../test/support/index.js';
import { b, call } from '../../../test/support/site.js';

const app = await startApp({ modules: [xml()] });
const dom = b.fromParent();
const select = async (input, query, each = call('xml_content', { dom })) =>
  (
    await app.evaluate(
      b.compose(call('xml_parse', { input }), call('xml_xpath', { dom, query }), b.map(each)),
    )
  ).value;
const page =
  '<div id=a>x &amp; <b>y &amp; z</b><!-- no --><br></div><ul><li>1<li class="on" @click=f>2<li>3</ul>';

it.each([
  ['//div', ['x & <b>y &amp; z</b><br/>']],
  ['body/ul/li[last()]', ['3']],
  ['//li[@class="on"]/preceding-sibling::li | //b/text()', ['y & z', '1']],
  ['//li[number(.) > count(//div)]', ['2', '3']],
  ['//div/@id', ['a']],
  ['//nope', []],
])('selects %s', async (query, contents) => {
  expect(await select(page, query)).toEqual(contents);
});

it('reads attributes, and gives an absent one as empty', async () => {
  expect(await select(page, '//li', call('xml_attribute', { dom, name: 'class' }))).toEqual(['', 'on', '']);
});

it('resolves no entity of the document', async () => {
  expect(await select(`<!DOCTYPE p [<!ENTITY own SYSTEM "${import.meta.url}">]><p>&own;</p>`, '//p')).toEqual(
    ['&own;'],
  );
});

it('names a query that is not XPath', async () => {
  await expect(select(page, '//[')).rejects.toThrow('"//[" is not valid XPath 1.0');
});
