import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/;

function licenceOf(folder) {
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  const textsOf = (names) =>
    readdirSync(folder)
      .filter((file) => names.test(file))
      .map(read);
  const { name, version, license, author = '' } = JSON.parse(read('package.json'));
  const texts = textsOf(/^(?:licen[cs]e|copying|copyright|notice)/i);
  // A few have theirs at the end of the README, or only name it.
  if (texts.length === 0)
    texts.push(
      `By ${author.name ?? author}`,
      ...textsOf(/^readme\.md$/i).flatMap((text) => /^#* *Licen[cs]e$[^]*/m.exec(text) ?? []),
    );
  return [`# ${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** The licences of the packages that these files belong to. */
export function licencesOf(files) {
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file) ?? []));
  return [...folders].map(licenceOf).sort().join('\n\n');
}
