// Makes the pair of files that Node-RED loads for each folder of nodes/: its runtime, and its form, editor code and help.
import { cpSync, existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

/**
 * @param {string} source
 * @returns {string} a script that declares the source's exports as `bundle`
 */
function bundle(source) {
  const { outputFiles } = buildSync({
    stdin: { contents: source, resolveDir: 'nodes', loader: 'ts' },
    bundle: true, minify: true, write: false, globalName: 'bundle', target: 'es2022', charset: 'utf8', logLevel: 'error',
  });
  return outputFiles[0].text;
}

/** @param {string} name */
function buildNode(name) {
  const form = `import { form } from './${name}/form';`;
  const described = bundle(`${form} import { template } from './shared/editor/template'; export const html = template(form); export { form };`);
  const { html, form: { type } } = new Function(`${described}; return bundle;`)();
  const hooks = existsSync(`nodes/${name}/editor/index.ts`) ? `import hooks from './${name}/editor';` : 'const hooks = {};';
  const editor = bundle(`${form} ${hooks} import { definition } from './shared/editor/definition'; export const node = definition(form, hooks);`);

  writeFileSync(`dist/nodes/${type}.js`, `module.exports = require('./${name}/node').default;\n`);
  writeFileSync(`dist/nodes/${type}.html`, [
    `<script type="text/javascript">\n(function () {\n${editor}RED.nodes.registerType("${type}", { ...bundle.node });\n})();\n</script>`,
    `<script type="text/html" data-template-name="${type}">\n${html}\n</script>`,
    `<script type="text/html" data-help-name="${type}">\n${readFileSync(`nodes/${name}/help.html`, 'utf8')}</script>\n`,
  ].join('\n'));
}

/** @returns {void} */
export function buildNodes() {
  for (const name of readdirSync('nodes')) if (existsSync(`nodes/${name}/node.ts`)) buildNode(name);
  // Node-RED looks for icons only beside a node's JavaScript.
  cpSync('icons', 'dist/nodes/icons', { recursive: true });
}
