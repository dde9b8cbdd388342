import { signal } from "@preact/signals";
import { numberInstances } from "./instances";
import type { Frame, Property, Run } from "./results";

const STEP_MILLISECONDS = 800;

/** A position in the run of one property. */
export class Playback {
  readonly position = signal(0);
  readonly playing = signal(false);
  readonly last: number;
  private readonly numbering: number[][];
  private timer?: number;

  constructor(
    readonly property: Property,
    readonly run: Run,
  ) {
    this.last = run.frames.length - 1;
    this.numbering = numberInstances(run.frames);
  }

  get frame(): Frame {
    return this.run.frames[this.position.value] ?? { state: "" };
  }

  get numbers(): number[] {
    return this.numbering[this.position.value] ?? [];
  }

  get isAtEnd(): boolean {
    return this.position.value === this.last;
  }

  go(position: number): void {
    this.pause();
    this.position.value = Math.max(0, Math.min(this.last, position));
  }

  /** A step forwards from the end of a loop goes round again. */
  step(by: 1 | -1): void {
    const from = by > 0 && this.isAtEnd ? (this.run.loop_from ?? this.last) : this.position.value;
    this.go(from + by);
  }

  pause(): void {
    clearInterval(this.timer);
    this.playing.value = false;
  }

  toggle(): void {
    if (this.playing.value || this.last === 0) {
      this.pause();
      return;
    }
    if (this.isAtEnd) this.position.value = 0;
    this.playing.value = true;
    this.timer = setInterval(() => {
      this.position.value += 1;
      if (this.isAtEnd) this.pause();
    }, STEP_MILLISECONDS);
  }
}
