import type { Node, NodeStatus } from 'node-red';
import type { ErrorCode, PlantroomError } from '../catalogue/errors';
import { printable, t, type Language, type Text } from '../catalogue/text';
import type { Headline } from '../devices/common/device';
import { nowMs } from '../line/alarm';

/** A few changes show at once. After that the editor gets one a second, always ending on the latest. */
const BURST = 4;
const REFILL_MS = 1000;
const MAX_LENGTH = 70;

/** The others show their own text, which names the field or the cause. */
const SHORT_TEXTS: Partial<Record<ErrorCode, Text>> = {
  NOT_ALLOWED: t('not allowed', 'запрещено'),
  QUEUE_FULL: t('queue full', 'очередь заполнена'),
  EXPIRED: t('waited too long', 'истекло ожидание в очереди'),
  CLOSED: t('stopped', 'остановлено'),
  DEVICE_OFFLINE: t('offline', 'нет связи'),
  TIMEOUT: t('no reply', 'нет ответа'),
  BAD_REPLY: t('bad reply', 'неверный ответ'),
  VERIFY_FAILED: t('reads back differently', 'запись не подтвердилась'),
  PARTIAL_WRITE: t('written in part', 'записано частично'),
  OUTCOME_UNKNOWN: t('outcome unknown', 'результат неизвестен'),
  DIALECT_UNKNOWN: t('dialect unknown', 'вариант протокола не определён'),
};
const FILLS = { alarm: 'red', warning: 'yellow', normal: 'green' } as const;

export class StatusLight {
  isSimulated = false;
  private shown = '';
  private wanted: NodeStatus | undefined;
  private credit = BURST;
  private creditAtMs = nowMs();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly node: Node,
    private readonly language: Language,
  ) {}

  value({ text, level }: Headline): void {
    this.show(FILLS[level ?? 'normal'], 'dot', text);
  }

  waiting(text: Text): void {
    this.show('grey', 'ring', text);
  }

  progress(text: Text): void {
    this.show('blue', 'dot', text);
  }

  fault(error: PlantroomError): void {
    this.show(
      'red',
      'ring',
      SHORT_TEXTS[error.code] ?? error.text,
      error.code === 'INVALID_CONFIG' ? 'INVALID_CONFIG: ' : '',
    );
  }

  stop(): void {
    clearTimeout(this.timer);
    this.credit = -Infinity;
    this.wanted = undefined;
  }

  private show(fill: NodeStatus['fill'], shape: NodeStatus['shape'], words: Text, prefix = ''): void {
    if (this.credit === -Infinity) return;
    const [sentence = ''] = words[this.language].split(/\.(?: (?=\p{Lu})|$)/u);
    const suffix = this.isSimulated ? t(' · simulated', ' · симулятор')[this.language] : '';
    this.wanted = { fill, shape, text: prefix + printable(sentence, MAX_LENGTH) + suffix };
    if (!this.timer) this.flush();
  }

  private flush(): void {
    this.timer = undefined;
    const signature = JSON.stringify(this.wanted);
    if (!this.wanted || signature === this.shown) return;
    this.credit = Math.min(BURST, this.credit + (nowMs() - this.creditAtMs) / REFILL_MS);
    this.creditAtMs = nowMs();
    if (this.credit < 1) {
      this.timer = setTimeout(() => this.flush(), Math.ceil((1 - this.credit) * REFILL_MS));
      return;
    }
    this.credit--;
    this.shown = signature;
    this.node.status(this.wanted);
  }
}
