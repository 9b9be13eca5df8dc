// Whatever is published is for good, so a name enters surface.txt only by a decision.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { root } from '../../scripts/project.js';

const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.entries(exports)
  .filter(([, { types }]) => types)
  .map(([name, { types }]) => [`scarp${name.slice(1)}`, join(root, types)]);

const isOurs = (node) => node.getSourceFile().fileName.includes('/dist/types/');
const isPrivate = (node) =>
  ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private ||
  (node.name && ts.isPrivateIdentifier(node.name));

/** A line for each entry point's exports, and one for the members of each type that they lead to. */
function surface() {
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const members = [];
  const seen = new Set();

  function visit(type, path) {
    if (seen.has(type)) return;
    seen.add(type);
    const { symbol } = type;
    const name = symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) && symbol.name;
    const isClass = symbol?.flags & ts.SymbolFlags.Class && !type.target;
    const label = isClass ? `${name} (static)` : name || path;
    for (const part of [
      ...(type.types ?? []),
      ...(type.target ? checker.getTypeArguments(type) : []),
    ])
      visit(part, path);
    if (!(type.flags & ts.TypeFlags.Object) || (name && !symbol.declarations.some(isOurs))) return;

    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      if (!signature.declaration || !isOurs(signature.declaration)) continue;
      for (const given of signature.parameters)
        visit(checker.getTypeOfSymbol(given), `${label}(${given.name})`);
      visit(signature.getReturnType(), `${label}()`);
    }
    const own = type
      .getProperties()
      .filter(({ declarations }) => declarations?.some((node) => isOurs(node) && !isPrivate(node)));
    const names = own.map((member) => checker.symbolToString(member)).sort();
    if (own.length > 0) members.push(`${label}: ${names.join(' ')}`);
    for (const member of own) visit(checker.getTypeOfSymbol(member), `${label}.${member.name}`);
  }

  const exported = entries.map(([entry, file]) => {
    const all = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(file)),
    );
    const symbols = all.map((one) =>
      one.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(one) : one,
    );
    return { entry, symbols, names: all.map(({ name }) => name).sort() };
  });
  const symbols = exported.flatMap(({ symbols }) => symbols);
  for (const symbol of symbols.filter(({ flags }) => flags & ts.SymbolFlags.Type))
    visit(checker.getDeclaredTypeOfSymbol(symbol), symbol.name);
  for (const symbol of symbols.filter(({ flags }) => flags & ts.SymbolFlags.Value))
    visit(checker.getTypeOfSymbol(symbol), symbol.name);

  const lines = exported.map(({ entry, names }) => `${entry}: ${names.join(' ')}`);
  return [...lines, '', ...[...new Set(members)].sort(), ''].join('\n');
}

test('the built declarations offer exactly the names of surface.txt', async () => {
  await expect(surface()).toMatchFileSnapshot('surface.txt');
});
