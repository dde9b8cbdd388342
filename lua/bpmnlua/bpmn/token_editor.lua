-- Reading and writing token-editor files (docs/properties.md). The work is part of BPMN's templates;
-- this is its public name.
local editor = require "bpmnlua.templates.bpmn.propositions.editor"

return { read = editor.read, write = editor.write }
