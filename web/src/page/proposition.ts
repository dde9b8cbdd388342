// A proposition as the token editor holds it, and its edits. Every edit gives a new value.

import { is, type Item } from "../diagram/items";
import type { Description } from "./api";

export interface Group {
  /** The process or subprocess that this is an instance of. */
  process: string;
  exists: boolean;
  /** An element appears once for each token on it. */
  tokens: string[];
  absent: string[];
}

export interface Proposition {
  name: string;
  groups: Group[];
  messages: string[];
}

export const NAME = /^[A-Za-z_][A-Za-z0-9_]*$/;

function tally(ids: string[]): Record<string, number> {
  return Object.fromEntries(ids.map((id) => [id, ids.filter((other) => other === id).length]));
}

function spread(counts: Record<string, number> = {}): string[] {
  return Object.entries(counts).flatMap(([id, count]) => Array.from({ length: count }, () => id));
}

export function describe({ groups, messages }: Proposition): Description {
  const instances = groups.map(({ process, exists, tokens, absent }) => ({
    process: process || undefined,
    exists: exists && undefined,
    tokens: tally(tokens),
    absent,
  }));
  return { instances, messages: tally(messages) };
}

export function fromDescription(name: string, { instances, messages }: Description): Proposition {
  const groups = instances.map(({ process = "", exists = true, tokens, absent = [] }) => ({
    process,
    exists,
    tokens: spread(tokens),
    absent,
  }));
  return { name, groups, messages: spread(messages) };
}

export function isEmpty({ groups, messages }: Proposition): boolean {
  return groups.length + messages.length === 0;
}

export function withId(proposition: Proposition, old: string, id: string): Proposition {
  const swap = (each: string) => (each === old ? id : each);
  const groups = proposition.groups.map(({ process, exists, tokens, absent }) => ({
    process: swap(process),
    exists,
    tokens: tokens.map(swap),
    absent: absent.map(swap),
  }));
  return { ...proposition, groups, messages: proposition.messages.map(swap) };
}

/** A legal name like `wanted` that none of the others has. */
export function freeName(wanted: string, others: Proposition[]): string {
  const stem = wanted.replace(/[^A-Za-z0-9_]/g, "_").replace(/^(?![A-Za-z_])/, "p");
  for (let number = 1; ; number++) {
    const name = number === 1 ? stem : `${stem}${number}`;
    if (!others.some((other) => other.name === name)) return name;
  }
}

export function canHoldToken(item: Item): boolean {
  return is(item, "Activity", "SequenceFlow");
}

/** The process or subprocess that a click on an item means. */
export function scopeAt(item: Item | undefined): Item | undefined {
  if (!item || is(item, "Process", "SubProcess")) return item;
  return item.processRef ?? scopeAt(item.$parent);
}

export function without<T>(list: T[], unwanted: T): T[] {
  const index = list.indexOf(unwanted);
  return list.filter((_, at) => at !== index);
}

export function withGroup(proposition: Proposition, index: number, change: Partial<Group>): Proposition {
  return {
    ...proposition,
    groups: proposition.groups.map((group, at) => (at === index ? { ...group, ...change } : group)),
  };
}

export function addGroup(proposition: Proposition, process: string, exists: boolean): Proposition {
  return { ...proposition, groups: [...proposition.groups, { process, exists, tokens: [], absent: [] }] };
}

/**
 * Puts a token, or a crossed-out one, on an element. It goes to the preferred instance if that is one of the
 * element's scope, else to the last such instance, else to a new one. The two kinds exclude each other.
 */
export function addToken(
  proposition: Proposition,
  item: Item,
  exists: boolean,
  preferred: number,
): Proposition {
  const process = item.$parent?.id ?? "";
  const fits = (group?: Group) => group?.process === process;
  const index = fits(proposition.groups[preferred]) ? preferred : proposition.groups.findLastIndex(fits);
  const group = proposition.groups[index];
  if (!group) return addToken(addGroup(proposition, process, true), item, exists, preferred);
  const others = (ids: string[]) => ids.filter((id) => id !== item.id);
  return withGroup(proposition, index, {
    tokens: exists ? [...group.tokens, item.id] : others(group.tokens),
    absent: exists ? others(group.absent) : [...others(group.absent), item.id],
  });
}
