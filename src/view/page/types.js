// The shapes of the server's answers. Only the type checker reads this file.

/** @typedef {number} Id A hash that stands for a group, a package or a version. */
/** @typedef {number} Pixels */
/** @typedef {number} Mip 0 is the finest, and each next one halves it. */
/** @typedef {number} LayerIndex */
/** @typedef {{width: Pixels, height: Pixels}} Size */
/** @typedef {{x: Pixels, y: Pixels}} Point */
/** @typedef {Point & Size} Rect */

/**
 * A tile set, a config, or some plain textures.
 * @typedef {object} Group
 * @property {Id} id
 * @property {string} name
 * @property {"shown" | "built" | "reference" | "installed" | "work" | "option"} role
 * @property {boolean} is_set
 * @property {boolean} is_config If it is neither, it is the plain textures of a source.
 * @property {boolean} is_of_the_game
 * @property {string} path
 * @property {Id} package_id
 * @property {string} package_name
 * @property {number} texture_count
 * @property {string | null} problem
 */

/** @typedef {{folder: string | null, looked_in: string[], variable: string | null}} Place */

/**
 * @typedef {object} Setup
 * @property {Place} game
 * @property {Place} mods
 * @property {boolean} needs_game
 * @property {string | null} problem
 * @property {string[]} languages
 * @property {string | null} language
 */

/**
 * @typedef {object} Overview
 * @property {number} revision
 * @property {boolean} is_reading_names
 * @property {Setup} setup
 * @property {string[]} warnings
 * @property {number} fault_count
 * @property {Group[]} groups
 * @property {string} work_folder
 * @property {{name: string, format: string | null}[]} mods
 */

/** @typedef {{group: Id, gtex: string, label: string}} Named */
/** @typedef {Named & {size: Size | null, version: Id, found_by: string | null}} Card */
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
 * @property {boolean} is_plain
 * @property {Item | null} item
 */

/** @typedef {{tinting: string, version: Id, slots: string[]}} Dye */
/** @typedef {Named & {layer: LayerIndex, size: Size, version: Id, dye: Dye | null}} PartLayer */
/** @typedef {{layers: (PartLayer | null)[], is_skin: boolean, is_two_sided: boolean, has_cut_outs: boolean}} Part */

/**
 * What shows a texture.
 * @typedef {object} Item
 * @property {string} id
 * @property {string} label
 * @property {string[][]} others The ID and the label of each thing that shows it.
 * @property {string[]} races
 * @property {string | null} race
 * @property {boolean} has_mesh
 * @property {Part[]} parts
 * @property {Dye | null} dye
 * @property {Card[]} textures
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
 * @property {string | null} mod_name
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
 * @typedef {object} Job
 * @property {number} number
 * @property {string} title
 * @property {string} subject The name of a mod. It is empty for the installed mods as a whole.
 * @property {string} task
 * @property {number} steps
 * @property {number} steps_done
 * @property {string[]} warnings
 * @property {Outcome | null} outcome
 */

/** @typedef {Record<"name" | "author" | "description" | "version", string | null>} Details */
/** @typedef {{step: string, name?: string, layers?: string[], install?: boolean, option?: string}} Step */
/** @typedef {{layer_name: string, paths: string[], state: string, is_wrong: boolean}} Picture */
/** @typedef {Card & {pictures: Picture[]}} ModTexture */
/** @typedef {{name: string, textures: Card[]}} ModOption */
/** @typedef {"current" | "stale" | "none"} Freshness */
/** @typedef {"mend" | "add" | "paint" | "pack" | "install" | "play"} NextStep */

/**
 * @typedef {object} Note
 * @property {"error" | "warning"} severity
 * @property {string} message
 * @property {{label: string, step: Step}[]} offers
 * @property {string[]} pictures
 */

/**
 * One of the user's own.
 * @typedef {object} Mod
 * @property {string} name
 * @property {string} folder
 * @property {boolean} is_in_work
 * @property {string[]} picture_folders
 * @property {Id | null} package_id
 * @property {boolean} is_current
 * @property {Details | null} details
 * @property {{archive: Freshness, installed: Freshness, installed_option: string | null, next: NextStep} | null} standing
 * @property {ModTexture[]} textures
 * @property {ModOption[]} options
 * @property {Note[]} notes
 */

/**
 * @typedef {object} InstalledMod
 * @property {string} name
 * @property {string} path
 * @property {boolean | null} is_enabled
 * @property {boolean} is_patch
 * @property {Id | null} package_id
 * @property {Card[]} textures
 * @property {number} texture_count
 * @property {Fault[]} faults
 */

/** @typedef {{versions: Card[], is_certain: boolean}} Contest */

/**
 * @typedef {object} Install
 * @property {boolean} has_checked_tiles
 * @property {Fault[]} faults
 * @property {InstalledMod[]} mods
 * @property {Contest[]} contests
 * @property {number} contest_count
 */

/**
 * What fills the window. `refresh` is called once it is shown, and whenever things have changed.
 * @typedef {{element: HTMLElement, refresh: () => void}} Screen
 */

export {};
