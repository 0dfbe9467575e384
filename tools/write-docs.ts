import { readFileSync, writeFileSync } from 'node:fs';
import { describeNodes } from './describe';
import { renderDocs } from './reference';

void describeNodes().then((nodes) => {
  for (const [path, text] of renderDocs(nodes, (page) => readFileSync(page, 'utf8'))) writeFileSync(path, text);
});
