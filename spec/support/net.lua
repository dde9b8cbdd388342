-- Petri nets from a short notation, for specs: net("p=2 q", "t: p*2 -> q") has two places and a transition.
local function arcs(lines, list, write)
  for place, weight in list:gmatch "(%w+)%*?(%d*)" do
    local inscription = weight ~= "" and ("<inscription><text>%s</text></inscription>"):format(weight) or ""
    lines[#lines + 1] = ('<arc id="arc%d" %s>%s</arc>'):format(#lines, write:format(place), inscription)
  end
end

return function(places, ...)
  local lines = { '<pnml><net id="net"><page id="page">' }
  for place, tokens in places:gmatch "(%w+)=?(%S*)" do
    local marking = tokens ~= "" and ("<initialMarking><text>%s</text></initialMarking>"):format(tokens) or ""
    lines[#lines + 1] = ('<place id="%s">%s</place>'):format(place, marking)
  end
  for _, transition in ipairs { ... } do
    local id, inputs, outputs = transition:match "^(%w+):(.*)%->(.*)$"
    lines[#lines + 1] = id and ('<transition id="%s"/>'):format(id) or transition
    arcs(lines, inputs or "", ('source="%%s" target="%s"'):format(id))
    arcs(lines, outputs or "", ('source="%s" target="%%s"'):format(id))
  end
  return { file = "test.pnml", text = table.concat(lines, "\n") .. "\n</page></net></pnml>\n" }
end
