<opsa-mef>
<define-initiating-event name="I" event-tree="T"/>
<define-rule name="rule"><set-house-event name="h"><constant value="true"/></set-house-event></define-rule>
<define-event-tree name="T">
<define-functional-event name="F"/><define-functional-event name="G"/>
<define-sequence name="S"/><define-sequence name="L"><event-tree name="U"/></define-sequence>
<define-branch name="B"><fork functional-event="G"><path state="yes"><if><test-functional-event name="F" state="no"/><collect-formula><event name="b"/></collect-formula><block/></if><sequence name="L"/></path></fork></define-branch>
<initial-state><fork functional-event="F">
<path state="yes"><collect-formula><not><gate name="g"/></not></collect-formula><collect-expression><float value="0.5"/></collect-expression><sequence name="S"/></path>
<path state="no"><rule name="rule"/><collect-formula><gate name="g"/></collect-formula><branch name="B"/></path>
</fork></initial-state></define-event-tree>
<define-event-tree name="U"><define-sequence name="R"/><initial-state><sequence name="R"/></initial-state></define-event-tree>
<define-fault-tree name="t"><define-gate name="g"><or><event name="a"/><and><event name="h"/><event name="b"/></and></or></define-gate>
<define-house-event name="h"><constant value="false"/></define-house-event>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event></define-fault-tree>
</opsa-mef>
