<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
<define-fault-tree name="t">
<define-gate name="top"><label>No flow</label><or><gate name="c.g"/><and><event name="a"/><not><basic-event name="b"/></not><house-event name="h"/></and><cardinality min="1" max="2"><event name="d"/><event name="e"/><event name="f"/></cardinality></or></define-gate>
<define-component name="c" role="private"><define-gate name="g"><atleast min="2"><event name="a"/><event name="b"/><xor><event name="d"/><event name="e"/></xor></atleast></define-gate></define-component>
</define-fault-tree>
<model-data>
<define-house-event name="h"><constant value="true"/></define-house-event>
<define-parameter name="r" unit="hours-1"><lognormal-deviate><float value="1e-5"/><float value="3"/><float value="0.95"/></lognormal-deviate></define-parameter>
<define-parameter name="s"><mul><parameter name="r"/><pow><int value="2"/><float value="1.5"/></pow><beta-deviate><float value="2"/><float value="3"/></beta-deviate></mul></define-parameter>
<define-basic-event name="a"><exponential><parameter name="s"/><system-mission-time/></exponential></define-basic-event>
<define-basic-event name="b"><Weibull><float value="4e4"/><float value="1.5"/><float value="0"/><system-mission-time/></Weibull></define-basic-event>
<define-basic-event name="d"><periodic-test><parameter name="r"/><float value="720"/><float value="10"/><system-mission-time/></periodic-test></define-basic-event>
<define-basic-event name="e"><ite><lt><system-mission-time/><int value="100"/></lt><uniform-deviate><float value="0.1"/><float value="0.2"/></uniform-deviate><GLM><float value="0.01"/><parameter name="r"/><float value="0.1"/><system-mission-time/></GLM></ite></define-basic-event>
<define-basic-event name="f"><switch><case><bool value="false"/><div><mod><int value="7"/><int value="3"/></mod><int value="9"/></div></case><histogram><float value="0"/><bin><float value="0.1"/><float value="0.02"/></bin><bin><float value="0.3"/><float value="0.01"/></bin></histogram></switch></define-basic-event>
</model-data>
</opsa-mef>
