"use strict";

module.exports = require("../dist/codemod.cjs").transformFor();
