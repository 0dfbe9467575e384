import { deviceNode } from '../src/node-red/device-node';

export = deviceNode('trm3x');
