import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Each layer of the core may import only those before it. */
const LAYERS = ['settings', 'dsp', 'audio', 'signalling', 'voice', 'chips', 'dispatch', 'link', 'cli'];

const layerRule = (layer, index) => ({
  files: [`lib/${layer}/**/*.ts`],
  rules: {
    'no-restricted-imports': ['error', {
      patterns: [
        { regex: 'node-red', message: 'The core never imports Node-RED.' },
        {
          regex: `^(\\.\\./)+(${[...LAYERS.slice(index + 1), 'nodes', 'demo', 'bench'].join('|')})(/|$)`,
          message: `lib/${layer} may import only ${LAYERS.slice(0, index + 1).join(', ')}.`,
        },
      ],
    }],
  },
});

export default ts.config(
  { ignores: ['dist', '.demo'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['{lib,nodes,demo,bench}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  LAYERS.map(layerRule),
);
