// The shapes of the server's answers. Only the type checker reads this file.

/** @typedef {number} Id A hash that stands for a group, a package or a version. */
/** @typedef {number} Pixels */
/** @typedef {number} Mip 0 is the finest, and each next one halves it. */
/** @typedef {number} LayerIndex */
/** @typedef {{width: Pixels, height: Pixels}} Size */
/** @typedef {{x: Pixels, y: Pixels}} Point */
/** @typedef {Point & Size} Rect */

/**
 * A tile set or a config.
 * @typedef {object} Group
 * @property {Id} id
 * @property {string} name
 * @property {"shown" | "built" | "reference" | "work"} role
 * @property {boolean} is_set
 * @property {boolean} is_of_the_game
 * @property {string} path
 * @property {Id} package_id
 * @property {string} package_name
 * @property {number} texture_count
 * @property {string | null} problem
 */

/** @typedef {{name: string, folder: string, picture_folders: string[], groups: Id[]}} Mod */

/**
 * @typedef {object} Overview
 * @property {number} revision
 * @property {boolean} is_reading_names
 * @property {string[]} warnings
 * @property {Group[]} groups
 * @property {string} work_folder
 * @property {Mod[]} mods
 */

/** @typedef {{group: Id, gtex: string, label: string}} Named */
/** @typedef {Named & {size: Size | null, version: Id}} Card */
/** @typedef {{textures: Card[], dead_ends: string[]}} Found */

/**
 * @typedef {object} Layer
 * @property {string} name
 * @property {string} format
 * @property {"albedo" | "normal" | "physical" | "unknown"} meaning
 * @property {Size | null} size Null if the texture lacks the layer.
 * @property {number} mip_count
 * @property {string | null} picture
 */

/** @typedef {{kind: string, name: string, id: string, display_name?: string}} User */

/**
 * @typedef {object} Texture
 * @property {string} gtex
 * @property {string} label
 * @property {string[]} readable_names
 * @property {Id} version
 * @property {Size} size
 * @property {Group} group
 * @property {Layer[]} layers
 * @property {User[]} used_by
 * @property {number} user_count
 * @property {Id | null} counterpart
 */

/** @typedef {{gtex: string, label: string, area: Rect}} Outline */

/**
 * @typedef {object} TileSet
 * @property {Group} group
 * @property {Id} version
 * @property {Size} size
 * @property {Size} tile
 * @property {Layer[]} layers
 * @property {number} page_file_count
 * @property {number} page_bytes
 * @property {Outline[]} textures
 */

/**
 * @typedef {object} Tile
 * @property {string} page_file
 * @property {number} page
 * @property {number} chunk
 * @property {string} codec
 * @property {number} bytes
 */

/**
 * @typedef {object} Fault
 * @property {"error" | "warning"} severity
 * @property {string} code
 * @property {string} meaning
 * @property {string} path
 * @property {string} message
 * @property {string} remedy
 */

/**
 * @typedef {object} Outcome
 * @property {string[]} summary
 * @property {string[]} files
 * @property {string[]} errors
 * @property {Fault[]} faults
 * @property {boolean} was_cancelled
 */

/**
 * @typedef {object} JobStatus
 * @property {string} task
 * @property {number} steps
 * @property {number} steps_done
 * @property {string[]} warnings
 * @property {Outcome | null} outcome
 */

/**
 * What fills the window. `refresh` is called once it is shown, and whenever things have changed.
 * @typedef {{element: HTMLElement, refresh: () => void}} Screen
 */

export {};
