import type { Config } from 'jest';

const shared: Config = {
  testEnvironment: 'node',
  extensionsToTreatAsEsm: ['.ts'],
  modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/benchmark'],
  moduleNameMapper: {
    '^drupelet$': '<rootDir>/packages/core/src/index.ts',
    '^drupelet/(.*)$': '<rootDir>/packages/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2023',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true },
        },
      },
    ],
  },
};

/** Each slow suite is a folder of `test/` with an npm script of its own. */
const slowSuites = ['umami', 'package', 'services', 'browser', 'gatsby'];

export default {
  testTimeout: 30_000,
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['<rootDir>/{packages,examples}/*/test/**/*.test.ts', '<rootDir>/test/docs/*.test.ts'],
    },
    {
      ...shared,
      displayName: 'postgres',
      globals: { ON_POSTGRES: true },
      testMatch: ['<rootDir>/packages/{content,routing,seo,gatsby}/test/**/*.test.ts'],
    },
    ...slowSuites.map((name) => ({
      ...shared,
      displayName: name,
      testMatch: [`<rootDir>/test/${name}/*.test.ts`],
    })),
  ],
} satisfies Config;
