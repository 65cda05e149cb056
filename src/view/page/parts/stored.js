// What outlasts a reload of this tab. A browser may refuse to keep anything.

/**
 * @param {string} key
 * @returns {string | null}
 */
export function stored(key) {
  try {
    return sessionStorage.getItem(key);
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {string} text
 */
export function store(key, text) {
  try {
    sessionStorage.setItem(key, text);
  } catch {
    // It then lasts until the next reload.
  }
}
