import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import ts from 'typescript-eslint';

const forbid = (files, patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});
const layer = (names) => `^(\\.\\./)+(${names})/`;
const hostModules = { regex: '^(node:|electron|better-sqlite3)', message: 'This layer is pure computation.' };

// Electron 25, the oldest runtime tested, has Node 18.
const newerThanNode18 = ['toSorted', 'toReversed', 'toSpliced', 'with'].map((property) => ({
  property,
  message: 'Node 18 lacks this method.',
}));

export default ts.config(
  { ignores: ['out', 'dist', 'test-results', '**/*.generated.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { globals: globals.browser, parserOptions: { parser: ts.parser } },
  },
  {
    files: ['{engine,projects,main,renderer}/**/*.{ts,svelte}'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: 'Use a seeded stream.' },
        ...newerThanNode18,
      ],
    },
  },
  forbid(
    ['engine/**/*.ts'],
    [hostModules, { regex: layer('projects|main|renderer'), message: 'Imports run main -> projects -> engine.' }],
  ),
  forbid(['projects/**'], [{ regex: `${layer('main|renderer')}|^electron`, message: 'Imports run main -> projects.' }]),
  forbid(
    ['projects/present/**'],
    [
      hostModules,
      { regex: layer('main|renderer'), message: 'Imports run main -> projects.' },
      { regex: '/engine/(?!contract/)', allowTypeImports: true, message: 'The renderer loads this: no estimators.' },
    ],
  ),
  forbid(['main/**'], [{ regex: layer('renderer'), message: 'The hosts do not import the renderer.' }]),
  forbid(
    ['renderer/**'],
    [
      hostModules,
      {
        regex: '^(\\.\\./)+(engine/(?!contract/)|projects/(?!present/)|main/)',
        allowTypeImports: true,
        message: 'The renderer takes types, engine/contract and projects/present; the rest goes through the service.',
      },
    ],
  ),
);
