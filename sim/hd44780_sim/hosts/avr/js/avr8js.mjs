// avr8js lies in the user's cache, where no import would find it. The first argument is its folder.
import { createRequire } from "node:module";

/** @type {typeof import("avr8js")} */
export const avr = createRequire(import.meta.url)(process.argv[2]);
