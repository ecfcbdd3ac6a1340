import { describe, expect, it } from '@jest/globals';
import { formatDate, TextFormats } from 'drupelet/content';
import fc from 'fast-check';
import { parseFragment } from 'parse5';
import { startSite } from '../../../test/support/site.js';

const allowedHtml =
  '<a href> <p class="lead text-*"> <em> <br> <ul> <li> <pre> <blockquote> <img src data-*> <iframe src> <svg> <style> <table> <td>';
const textFormats = {
  basic: { filters: [{ id: 'filter_html', allowedHtml }] },
  rich: {
    filters: [
      { id: 'filter_html', allowedHtml, nofollow: true },
      { id: 'filter_autop' },
      { id: 'filter_url', length: 20 },
    ],
  },
  exotic: { filters: [{ id: 'htmlpurifier' }] },
  trusted: { filters: [{ id: 'filter_htmlcorrector' }] },
};
const formats = (await startSite({ model: { textFormats } })).app.get(TextFormats);

describe('text formats', () => {
  it.each([
    ['basic', '<div onclick="x">a <u>b</u><script>c</script><!-- d --></div>', 'a b'],
    ['basic', '<p class="lead big text-red" style="x">a', '<p class="lead text-red">a</p>'],
    ['basic', '<a href=" jav&#x09;ascript:x">a</a><a href="/a:b">b</a>', '<a>a</a><a href="/a:b">b</a>'],
    ['basic', '<img src=x onerror=y data-id="1">', '<img src="x" data-id="1">'],
    ['rich', 'a\nb\n\nc <em>d\ne</em>', '<p>a<br>\nb</p>\n<p>c <em>d<br>\ne</em></p>\n'],
    [
      'rich',
      '<ul>\n<li>a</li>\n</ul>\nb<br>\nc<pre>d\n\ne</pre>',
      '<ul><li>a</li>\n</ul>\n<p>b<br>\nc</p>\n<pre>d\n\ne</pre>\n',
    ],
    [
      'rich',
      '<p>a\n\nb</p><blockquote>c</blockquote>',
      '<p>a</p>\n<p>b</p>\n<blockquote><p>c</p>\n</blockquote>\n',
    ],
    [
      'rich',
      '(see www.example.com/a-long-path).',
      '<p>(see <a href="http://www.example.com/a-long-path" rel="nofollow">www.example.com/a-l…</a>).</p>\n',
    ],
    [
      'plain_text',
      '<b> me@example.com',
      '<p>&lt;b&gt; <a href="mailto:me@example.com">me@example.com</a></p>\n',
    ],
    ['missing', '<b>', '<p>&lt;b&gt;</p>\n'],
    ['exotic', '<h1 class="a" onclick="b">c</h1><script>d</script>', '<h1 class="a">c</h1>'],
    ['trusted', '<marquee onclick="a">b', '<marquee onclick="a">b</marquee>'],
  ])('%s: %j', (format, text, html) => {
    expect(formats.process(text, format)).toBe(html);
  });

  it('give nothing that runs when a browser parses it', () => {
    const pieces = [
      '<svg>',
      '<math>',
      '<style>',
      '</style>',
      '<mtext>',
      '<table>',
      '<td>',
      '<iframe>',
      '</iframe>',
      '<noscript>',
      '<textarea>',
      '<p>',
      '</p>',
      '<!--',
      '-->',
      '<![CDATA[',
      '<a href="',
      '">',
      '"',
      '\n\n',
      'javascript:x',
      'http://a.b/',
      '<img src=x onerror=x>',
      '<script>x</script>',
      '&lt;',
      '<',
    ];
    const dangers = (node) => [
      ...(['script', 'style', 'svg', 'math'].includes(node.tagName) ? [node.tagName] : []),
      ...(node.attrs ?? []).filter(
        ({ name, value }) =>
          name.startsWith('on') || (/href|src/.test(name) && /^\s*javascript:/.test(value)),
      ),
      ...(node.childNodes ?? []).flatMap(dangers),
    ];
    const property = fc.property(
      fc.array(fc.constantFrom(...pieces), { maxLength: 12 }),
      fc.constantFrom('basic', 'rich', 'exotic', 'plain_text'),
      (parts, format) => {
        expect(dangers(parseFragment(formats.process(parts.join(''), format)))).toEqual([]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe('dates', () => {
  it.each([
    ['Y y m n M F d j D l', 'UTC', '2024 24 02 2 Feb February 24 24 Sat Saturday'],
    ['H G h g i s A a U', 'UTC', '18 18 06 6 32 26 PM pm 1708799546'],
    ['c|r', 'Asia/Kolkata', '2024-02-25T00:02:26+05:30|Sun, 25 Feb 2024 00:02:26 +0530'],
    [
      'jS \\o\\f F, N w z t L W o, T I Z',
      'America/New_York',
      '24th of February, 6 6 54 29 1 08 2024, EST 0 -18000',
    ],
  ])('%s in %s', (format, zone, text) => {
    expect(formatDate(1708799546, format, zone)).toBe(text);
  });

  it('take any format and time', () => {
    const property = fc.property(fc.integer({ min: -4e9, max: 4e9 }), fc.string(), (time, format) => {
      expect(formatDate(time, format, 'Europe/Berlin')).not.toMatch(/NaN|undefined/);
      expect(Date.parse(formatDate(time, 'c')) / 1000).toBe(time);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
