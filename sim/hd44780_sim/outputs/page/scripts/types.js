// What `data.py` and `packing.py` put in the page. Times are picoseconds on the input's own axis, and
// `gaps` are the differences between times, the first counted from the start of their stretch.

/**
 * @typedef {object} Data
 * @property {Module} module
 * @property {PackedFinding[]} findings in the report's order
 * @property {(PackedStretch | Gap)[]} stretches end to end
 * @property {string} wordings a list of `PackedWording`, as zlib in base64
 * @property {number[]} lastDots the report's dots: each place's rows
 * @property {number} blinkPeriod at the end, or 0
 * @property {string[]} passingCalls links of a place's chain that say less than the next one in
 * @property {number} changingPins
 * @property {boolean} knowsDriver the pins say which data lines the host drives
 * @property {boolean} hasI2c
 */

/**
 * @typedef {object} Module
 * @property {number} columns
 * @property {number} rows
 * @property {number} dotRows
 * @property {number} controllers
 * @property {Geometry} geometry
 * @property {{controller: number, com: number, position: number}[]} places in reading order
 * @property {Record<number, number[][]>} shades by duty and COM line: an unlit dot's, a lit one's
 * @property {Register[]} registers in the order of a record's bytes
 * @property {number[]} font sixteen rows of dots for each code
 * @property {string[]} characters by code
 * @property {number[][]} addresses of the cells, with one line and with two
 */

/**
 * @typedef {Record<"dotWidth" | "dotHeight" | "dotGap" | "columnGap" | "rowGap" | "viewWidth"
 *   | "viewHeight", number>} Geometry in millimetres
 * @typedef {"inCgram" | "eightBit" | "twoLines" | "tallFont" | "displayOn" | "cursorOn" | "blinkOn"
 *   | "increment" | "shiftOnWrite"} Flag
 * @typedef {Flag | "counter" | "shift"} Register
 * @typedef {"error" | "warning" | "hint"} Level
 * @typedef {[ground: number[], dot: number[]]} Colours
 */

/**
 * @typedef {object} PackedFinding
 * @property {string} rule
 * @property {Level} level
 * @property {number} count
 * @property {{time: number, interval: number[], cell: number[] | null}[]} breaches as `Breach` in
 *   `findings.py`; the first is the one that the report describes, and the logs have more
 */

/**
 * @typedef {{start: number, end: number, log: string, detail: string, pins: string}} PackedStretch
 *   the texts are zlib in base64; `pins` is doubles, first the gaps and then the levels
 * @typedef {{start: number, end: number, leftOut: number}} Gap
 */

/**
 * @typedef {[controller: number, verb: string, value: string, meaning: string, target: number,
 *   isRefused: boolean]} PackedWording
 * @typedef {object} PackedLog the columns of a `Stretch`'s steps, and then of its breaches
 * @property {number[]} gaps
 * @property {number[]} wordings
 * @property {(string | null)[]} places
 * @property {number[]} repeats
 * @property {number[]} leads how long before its time a step's first strobe began
 * @property {number[]} lasts
 * @property {string[]} rules
 * @property {number[]} breachGaps
 * @property {number[]} controllers
 * @property {number[][]} intervals starts and ends, counted from their breach; then limits, or -1
 */

/**
 * @typedef {object} PackedDetail
 * @property {number[]} byteGaps
 * @property {number[]} bytes on the I²C bus; -1 for an address
 * @property {number[]} messages each byte's address, then a bit for a read and one for an ACK
 * @property {number[]} lightGaps
 * @property {Colours[]} lights
 * @property {PackedTrack[]} tracks by controller
 */

/**
 * @typedef {object} PackedTrack `Track` in `stretches.py`, with a record of bytes for each state
 * @property {number[]} gaps
 * @property {number[]} skips from each byte that differs from the record before to the next such
 * @property {number[]} bytes
 * @property {number[][]} blinks
 */

export {};
