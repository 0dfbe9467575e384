import { lineNode } from '../src/node-red/line-node';

export = lineNode;
