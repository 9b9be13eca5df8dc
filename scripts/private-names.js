// A Vite plugin that marks the private members of classes, so that the minifier may shorten their names.
// TypeScript has seen to it that only their own class uses them. Their names alone would not do: a
// private `size` must not take a Map's with it.
import { readFileSync } from 'node:fs';

/** For the minifier. It cannot see the short names that a class inherits from three. */
export const MARKED = { include: /\$$/, reserved: ['id', 'up'] };

export const markPrivateNames = {
  name: 'private-names',
  apply: 'build',
  enforce: 'post',
  transform(code, id) {
    if (!id.endsWith('.ts') || id.includes('node_modules')) return null;
    const source = readFileSync(id, 'utf8');
    const names = new Set(
      source.match(/(?<=\bprivate (?:readonly |async |get )?)\w+(?=[?!]?(?: =|[:(<]))/g),
    );
    names.delete('constructor');
    const nodes = names.size > 0 ? [...descendants(this.parse(code))] : [];
    const classes = nodes.filter(({ type }) => type === 'ClassBody');

    const uses = nodes.flatMap(usesIn).filter(({ key }) => names.has(key?.name));
    // Whatever else has the name may be another instance, so the name stays.
    for (const { key, own } of uses) if (!own) names.delete(key.name);
    // So does a name that two classes of the file use, since it may be public in one.
    for (const name of names) {
      const usesIt = ({ start, end }) =>
        uses.some(({ key }) => key.name === name && key.start >= start && key.end <= end);
      if (classes.filter(usesIt).length !== 1) names.delete(name);
    }
    const marked = uses.filter(({ key }) => names.has(key.name));
    for (const { key, shorthand } of marked.sort((a, b) => b.key.end - a.key.end)) {
      code = `${code.slice(0, key.end)}$${shorthand ? `: ${key.name}` : ''}${code.slice(key.end)}`;
    }
    return { code, map: null };
  },
};

/** The properties that a node declares or reads, and whether they are surely those of `this`. */
function usesIn(node) {
  const isThis = (value) => value?.type === 'ThisExpression';
  if (node.computed) return [];
  if (node.type === 'MemberExpression') return [{ key: node.property, own: isThis(node.object) }];
  if (/^(Method|Property)Definition$/.test(node.type)) return [{ key: node.key, own: true }];
  const pattern = node.id ?? node.left;
  if (pattern?.type !== 'ObjectPattern') return [];
  const own = isThis(node.init ?? node.right);
  return pattern.properties.map(({ key, shorthand }) => ({ key, shorthand, own }));
}

function* descendants(node) {
  if (node.type) yield node;
  for (const child of Object.values(node))
    if (child && typeof child === 'object') yield* descendants(child);
}
