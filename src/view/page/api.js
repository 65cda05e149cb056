// Talks to the vtex that serves this page. A failure is an Error with a sentence for the user.

/** @typedef {Record<string, string | number | null | undefined>} Query */

/** @param {Query} query */
export function queryText(query) {
  const params = new URLSearchParams();
  for (const [key, value] of Object.entries(query)) {
    if (value !== null && value !== undefined) params.set(key, String(value));
  }
  return params.toString();
}

/**
 * @param {string} what
 * @param {Query} query
 */
export function addressOf(what, query) {
  return `api/${what}?${queryText(query)}`;
}

/**
 * @param {string} address
 * @param {RequestInit} [options]
 */
export async function request(address, options) {
  const response = await fetch(address, options).catch(() => {
    throw new Error("vtex does not answer. If you have closed it, start it again.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * @template T
 * @param {string} what
 * @param {Query} [query]
 * @returns {Promise<T>}
 */
export async function get(what, query = {}) {
  return (await request(addressOf(what, query))).json();
}

/**
 * @template T
 * @param {string} what
 * @param {object} body
 * @returns {Promise<T>}
 */
export async function post(what, body) {
  const headers = { "Content-Type": "application/json" };
  const options = { method: "POST", headers, body: JSON.stringify(body) };
  return (await request(`api/${what}`, options)).json();
}

/** @param {unknown} failure */
export function messageOf(failure) {
  return failure instanceof Error ? failure.message : String(failure);
}

/**
 * Makes a function that hands on the outcome of only the latest promise that it was given.
 * @template T
 * @param {AbortSignal} signal After this, nothing is handed on.
 * @param {(value: T) => void} onValue
 * @param {(message: string) => void} onFailure
 * @returns {(promise: Promise<T>) => void}
 */
export function latestOnly(signal, onValue, onFailure) {
  /** @type {Promise<T> | undefined} */
  let latest;
  return (promise) => {
    latest = promise;
    const isWanted = () => latest === promise && !signal.aborted;
    promise.then(
      (value) => isWanted() && onValue(value),
      (failure) => isWanted() && onFailure(messageOf(failure)),
    );
  };
}
