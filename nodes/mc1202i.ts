import { deviceNode } from '../src/node-red/device-node';

export = deviceNode('mc1202i');
