HOME_NET = os.getenv('NET') or [[ 10.0.0.0/8 fe80::/10 ]]
include 'snort_defaults.lua'
--[[ old
WEB_PORTS = 1 ]]
local list = {}
for word in ('80 81'):gmatch('%d+') do table.insert(list, word:rep(2):gsub('(.)$', '%1') + 1) end
table.sort(list)
WEB_PORTS = table.concat(list, ' ') .. string.format(' %d', math.max(1, 2)) .. SSH_PORTS
ips.variables = {nets = {HOME_NET = HOME_NET}, ports = {WEB_PORTS = WEB_PORTS}}
