import type { PlantroomError } from '../../catalogue/errors';
import { t, type Text } from '../../catalogue/text';

/** A request after a longer silence than this did not come too soon. */
const BACK_TO_BACK_MS = 250;
/** Silences that differ by less are taken as equal. */
const JITTER_MS = 5;

/** Notices a device that answers after a pause, but misses requests that closely follow another frame. */
export class GapEvidence {
  private shortestAnsweredMs: number | undefined;
  private failsAfterPauseToo = false;

  answered(silenceBeforeMs: number): void {
    this.shortestAnsweredMs = Math.min(this.shortestAnsweredMs ?? Infinity, silenceBeforeMs);
    this.failsAfterPauseToo = false;
  }

  hintFor({ error, silenceBeforeMs }: { error: PlantroomError; silenceBeforeMs: number }): Text | undefined {
    if (error.code !== 'TIMEOUT') return undefined;
    const couldBeTooSoon =
      silenceBeforeMs < Math.min(BACK_TO_BACK_MS, (this.shortestAnsweredMs ?? Infinity) - JITTER_MS);
    this.failsAfterPauseToo ||= !couldBeTooSoon;
    if (this.failsAfterPauseToo) return undefined;
    const ms = Math.round(silenceBeforeMs);
    return t(
      `So far it has missed only requests that closely follow another frame (this one by ${ms} ms). If that goes on, set gapMs in the node or the line, to 100 for a start.`,
      `Пока прибор пропускает только запросы, идущие сразу за другим кадром (этот — через ${ms} мс). Если так и дальше, задайте gapMs в узле или линии, для начала 100.`,
    );
  }
}
