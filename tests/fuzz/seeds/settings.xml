<opsa-mef>
<define-initiating-event name="I" event-tree="T"><parameter name="x"/></define-initiating-event>
<define-consequence name="damage"><initiating-event name="I"/><sequence name="S"/></define-consequence>
<define-consequence-group name="CD"><consequence name="damage"/></define-consequence-group>
<define-alignment name="year">
<define-phase name="run" time-fraction="0.75"/>
<define-phase name="stop" time-fraction="0.25"><set-house-event name="h"><constant value="true"/></set-house-event></define-phase>
</define-alignment>
<define-substitution name="never" type="delete-terms"><hypothesis><and><basic-event name="a"/><basic-event name="c"/></and></hypothesis><target><constant value="false"/></target></define-substitution>
<define-substitution name="swap"><hypothesis><basic-event name="b"/></hypothesis><source><basic-event name="b"/></source><target><basic-event name="d"/></target></define-substitution>
<define-event-tree name="T">
<define-functional-event name="F"/><define-sequence name="S"/><define-sequence name="R"/>
<initial-state><fork functional-event="F">
<path state="yes"><set-gate name="inner"><event name="c"/></set-gate><collect-formula><gate name="g"/></collect-formula><sequence name="R"/></path>
<path state="no"><set-parameter name="x"><float value="0.5"/></set-parameter><set-basic-event name="c"><float value="0.4"/></set-basic-event><collect-formula><gate name="g"/></collect-formula><sequence name="S"/></path>
</fork></initial-state></define-event-tree>
<define-fault-tree name="t">
<define-gate name="g"><or><event name="a"/><gate name="inner"/></or></define-gate>
<define-gate name="inner"><atleast min="2"><event name="h"/><event name="b"/><event name="c"/></atleast></define-gate>
<define-house-event name="h"><constant value="false"/></define-house-event>
<define-parameter name="x"><float value="0.1"/></define-parameter>
<define-basic-event name="a"><parameter name="x"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event>
<define-basic-event name="c"><float value="0.3"/></define-basic-event>
<define-basic-event name="d"><float value="0.05"/></define-basic-event>
</define-fault-tree>
</opsa-mef>
