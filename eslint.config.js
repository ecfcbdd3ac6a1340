import js from '@eslint/js';
import { importX } from 'eslint-plugin-import-x';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** What each folder of `packages/` may import besides core. Folders not listed may import any. */
const layers = {
  core: [],
  http: [],
  redis: [],
  xml: [],
  content: [],
  routing: ['content'],
  seo: ['content', 'routing'],
  directives: ['content', 'routing'],
  autoschema: ['content', 'routing'],
  gatsby: ['content', 'routing', 'directives'],
  drupal: ['content', 'routing', 'seo'],
};

const layering = Object.entries(layers).map(([folder, allowed]) => ({
  files: [`packages/${folder}/src/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: `^drupelet/(?!(${allowed.join('|')})$)`, message: `"${folder}" may not depend on it.` },
          { regex: '^\\.\\./.*/src/', message: 'Import another folder by its public name.' },
        ],
      },
    ],
  },
}));

export default defineConfig(
  globalIgnores(['dist', 'assets', '**/node_modules', '**/.cache', '**/public']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      // Open interfaces, which users and modules fill by declaration merging, start out empty.
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'always' }],
    },
  },
  {
    files: ['packages/*/src/**/*.ts'],
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  layering,
);
