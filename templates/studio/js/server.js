// Talking to the server.

import { word } from "./dom.js";

export async function send(path, body, query = {}) {
  const isFile = body instanceof Blob;
  const address = `/api/${path}?${new URLSearchParams({ lang: document.documentElement.lang, ...query })}`;
  const response = await fetch(address, {
    method: "POST",
    headers: { "content-type": isFile ? "application/octet-stream" : "application/json" },
    body: isFile ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Error(word("unreachable"));
  });
  if (response.ok) return response;
  if (response.headers.get("content-type") !== "application/json") throw new Error(await response.text());
  throw Object.assign(new Error(), await response.json());
}

export const ask = async (path, body = {}, query = {}) => (await send(path, body, query)).json();

/**
 * Keeps something on the page in step with what is typed. One request is out at a time, and its answer is
 * dropped if anything has changed since it was sent, so an old answer never stands for newer input.
 */
export class Follower {
  #version = 0;
  #isDue = false;
  #timer = 0;
  #running = null;

  constructor({ request, show = () => {}, fail, delay = 0 }) {
    Object.assign(this, { request, show, fail, delay });
    this.failure = null;
  }

  get isPending() {
    return Boolean(this.#isDue || this.#timer || this.#running);
  }

  update() {
    this.cancel();
    if (this.delay) this.#timer = setTimeout(() => this.#start(), this.delay);
    else this.#start();
  }

  cancel() {
    clearTimeout(this.#timer);
    this.#version += 1;
    this.#timer = 0;
    this.#isDue = false;
    this.failure = null;
  }

  /** Only if no answer came: a refusal would be repeated. */
  retry() {
    if (this.failure && !this.failure.html) this.update();
  }

  /** Sends what is waiting at once, and returns when it is answered. */
  async flush() {
    if (this.#timer) this.#start();
    while (this.#running) await this.#running;
  }

  #start() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.#isDue = true;
    this.#running ??= this.#run().finally(() => {
      this.#running = null;
      if (this.#isDue) this.#start();
    });
  }

  async #run() {
    await null; // changes made in one go share a request
    if (!this.#isDue) return;
    const version = this.#version;
    this.#isDue = false;
    try {
      const answer = await this.request();
      if (version === this.#version) await this.show(answer);
    } catch (failure) {
      if (version !== this.#version) return;
      this.failure = failure;
      this.fail(failure);
    }
  }
}
