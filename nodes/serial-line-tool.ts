import { toolNode } from '../src/node-red/tool-node';

export = toolNode;
