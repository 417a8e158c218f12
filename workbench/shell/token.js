/** The token, which stays in this browser until its holder signs out. */

const KEY = "gve-token";

export const storedToken = () => localStorage.getItem(KEY);

/** @param {string} token */
export const keepToken = (token) => localStorage.setItem(KEY, token.replace(/[^!-~]/g, ""));

export const forgetToken = () => localStorage.removeItem(KEY);
