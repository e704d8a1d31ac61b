// Lox's library, for the programs that javascript.py writes. Each character of a string is a byte.
"use strict";
const fs = require("fs");

const $JsMap = Map;
const $isTrue = (value) => value !== null && value !== false;
const $bind = (owner, name) => (Object.hasOwn(owner, name) ? owner[name] : owner[name].bind(owner));

// As a value, a class is a function that needs no `new`.
function $class(name, inherited, maker, constructor, methods) {
  constructor.prototype = { __proto__: inherited, $name: name, init: constructor, ...methods };
  const make = maker(constructor);
  make.$new = constructor;
  return make;
}

Object.assign(Array.prototype, {
  append(item) { this.push(item); return null; },
  insert(index, item) { this.splice(index, 0, item); return null; },
  remove(index) { return this.splice(index, 1)[0]; },
});
Object.assign(Map.prototype, {
  keys$() { return [...this.keys()]; },
  remove(key) { const value = this.get(key); this.delete(key); return value; },
});
Object.defineProperty(Map.prototype, "length", { get() { return this.size; } });

function $type(value) {
  if (value === null) return "nil";
  if (typeof value === "function") return value.$new ? "class" : "function";
  if (typeof value !== "object") return typeof value;
  return Array.isArray(value) ? "list" : value instanceof Map ? "map" : "instance";
}

function showNumber(number) {
  if (Number.isFinite(number)) return Object.is(number, -0) ? "-0" : String(number);
  return Number.isNaN(number) ? "nan" : number > 0 ? "inf" : "-inf";
}

// `open` holds the lists and maps that `value` is inside.
function show(value, open) {
  const inner = (item) => (typeof item === "string" ? `"${item}"` : show(item, [...open, value]));
  const entry = ([key, item]) => `${inner(key)}: ${inner(item)}`;
  switch ($type(value)) {
    case "nil": return "nil";
    case "number": return showNumber(value);
    case "function": return "<fn>";
    case "class": return value.$new.prototype.$name;
    case "instance": return `${value.$name} instance`;
    case "list": return open.includes(value) ? "[...]" : `[${value.map(inner).join(", ")}]`;
    case "map": return open.includes(value) ? "{...}" : `{${[...value].map(entry).join(", ")}}`;
    default: return String(value);
  }
}

const $str = (value) => (typeof value === "number" ? showNumber(value) : show(value, []));
const DECIMAL = /^\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*$/;
const $num = (text) => (DECIMAL.test(text) ? Number(text) : null);
const $Map = () => new Map();
const $len = (value) => value.length;
const $substring = (text, from, to) => text.substring(from, to);
const $ord = (text) => text.charCodeAt(0);
const $chr = (code) => String.fromCharCode(code);
const { sqrt: $sqrt, floor: $floor, ceil: $ceil, abs: $abs, sin: $sin, cos: $cos } = Math;
const { exp: $exp, log: $log, pow: $pow, min: $min, max: $max } = Math;

let output = "";
function flush() {
  fs.writeFileSync(1, output, "latin1");
  output = "";
}
process.on("exit", flush);

function $write(value) {
  output += $str(value);
  if (output.length > 1 << 16) flush();
  return null;
}
const $print = (value) => $write(`${$str(value)}\n`);
function $print_error(value) {
  fs.writeFileSync(2, `${$str(value)}\n`, "latin1");
  return null;
}

const $readFile = (path) => fs.readFileSync(path, "latin1");
let input = null;
let position = 0;
function $getc() {
  input ??= $readFile(0);
  return position < input.length ? input.charCodeAt(position++) : -1;
}
function $readLine() {
  input ??= $readFile(0);
  if (position >= input.length) return null;
  const start = position;
  position = input.indexOf("\n", start) + 1 || input.length;
  return input.substring(start, position).replace(/\r?\n$/, "");
}

const $args = () => process.argv.slice(2);
const $clock = () => performance.now() / 1000;
const $exit = (status) => process.exit(status);
