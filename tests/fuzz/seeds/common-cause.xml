<opsa-mef>
<define-fault-tree name="t"><define-gate name="top"><atleast min="2"><event name="a"/><event name="b"/><event name="c"/><event name="d"/><event name="e"/></atleast></define-gate></define-fault-tree>
<define-CCF-group name="pumps" model="MGL"><members><basic-event name="a"/><basic-event name="b"/><basic-event name="c"/></members>
<distribution><exponential><float value="1e-4"/><system-mission-time/></exponential></distribution>
<factors><factor level="2"><float value="0.1"/></factor><factor level="3"><float value="0.2"/></factor></factors></define-CCF-group>
<define-CCF-group name="valves" model="alpha-factor"><members><basic-event name="d"/><basic-event name="e"/></members>
<distribution><gamma-deviate><float value="2"/><float value="0.01"/></gamma-deviate></distribution>
<factors><factor><float value="0.9"/></factor><factor><float value="0.1"/></factor></factors></define-CCF-group>
</opsa-mef>
