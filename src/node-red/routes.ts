// The editor's routes. Each acts on a deployed line, never on a host or path from the request.
import type { Request, Response } from 'express';
import type { NodeAPI } from 'node-red';
import { asPlantroomError, invalidArgument, PlantroomError } from '../catalogue/errors';
import type { ValuesOf } from '../catalogue/fields';
import { isObject, type Json } from '../catalogue/json';
import { checkSize, parseFields } from '../catalogue/parse';
import { t, type Language } from '../catalogue/text';
import type { Plant } from '../plant/plant';
import { Scan, scanArgs } from '../plant/scan';
import { readStatistics } from '../plant/statistics';
import { errorToJson, performLive } from './live-request';
import { listPorts } from './ports';
import { findLine, type RunningLine } from './runtime';

const READ = 'serial-line.read';
/** For whatever makes the line transmit. */
const WRITE = 'serial-line.write';

interface EditorScan {
  readonly scan: Scan;
  running: boolean;
  error?: PlantroomError;
}
const scans = new WeakMap<Plant, EditorScan>();

function startScan(plant: Plant, body: Record<string, unknown>): void {
  if (scans.get(plant)?.running) throw invalidArgument(t('A scan is already running.', 'Поиск уже идёт.'));
  checkSize(body);
  const state: EditorScan = {
    scan: new Scan(plant, parseFields(scanArgs, body, [], 'whole') as ValuesOf<typeof scanArgs>),
    running: true,
  };
  scans.set(plant, state);
  plant.start();
  void state.scan
    .run()
    .catch((error: unknown) => (state.error = asPlantroomError(error)))
    .finally(() => (state.running = false));
}

function lineReport(plant: Plant, language: Language): Json {
  const { scan, running, error } = scans.get(plant) ?? {};
  const failure = error && error.code !== 'CLOSED' ? errorToJson(error, language) : {};
  return {
    ...readStatistics(plant, language),
    inUse: plant.isStarted,
    scan: scan && { running, tried: scan.tried, total: scan.total, devices: scan.devices, ...failure },
  };
}

function deployedLine(RED: NodeAPI, id: unknown): RunningLine {
  if (typeof id === 'string' && RED.nodes.getNode(id)) return findLine(RED, id);
  throw new PlantroomError(
    'INVALID_CONFIG',
    t(
      'Deploy the line first: this works on a running line.',
      'Сначала разверните линию: это действие работает только с запущенной линией.',
    ),
  );
}

export function addAdminRoutes(RED: NodeAPI): void {
  type Handler = (
    line: RunningLine,
    body: Record<string, unknown>,
    language: Language,
    response: Response,
  ) => Promise<Json> | Json;
  const onLine = (method: 'get' | 'post' | 'delete', path: string, permission: string, handle: Handler): void => {
    const answer = async (request: Request, response: Response): Promise<void> => {
      const language = request.query.language === 'ru' ? 'ru' : 'en';
      try {
        const body = isObject(request.body) ? request.body : {};
        response.json(await handle(deployedLine(RED, request.params.id), body, language, response));
      } catch (error) {
        // An undeployed line or a bad value is an ordinary state of a dialog, and no failure of the request.
        response.json(errorToJson(error, language));
      }
    };
    RED.httpAdmin[method](
      `/plantroom/lines/:id${path}`,
      RED.auth.needsPermission(permission),
      (request, response) => void answer(request, response),
    );
  };

  RED.httpAdmin.get(
    '/plantroom/ports',
    RED.auth.needsPermission(READ),
    (_request, response) => void listPorts().then((ports) => response.json({ ports })),
  );
  onLine('get', '', READ, ({ plant }, _body, language) => lineReport(plant, language));
  onLine('post', '/scan', WRITE, ({ plant }, body, language) => {
    startScan(plant, body);
    return lineReport(plant, language);
  });
  onLine('delete', '/scan', WRITE, ({ plant }, _body, language) => {
    scans.get(plant)?.scan.cancel();
    return lineReport(plant, language);
  });
  onLine('post', '/perform', WRITE, (line, body, language, response) =>
    performLive(RED, line, body, language, (stop) => response.once('close', stop)),
  );
}
