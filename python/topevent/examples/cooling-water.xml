<?xml version="1.0" encoding="UTF-8"?>
<!--
  Either of two pump trains can cool the plant. Both draw on one intake and one power supply.
  Times are in hours. The figures are illustrative, not data from a plant.
-->
<opsa-mef>
  <define-fault-tree name="cooling-water">
    <define-gate name="no-cooling">
      <label>No cooling water reaches the plant</label>
      <or>
        <basic-event name="intake"/>
        <gate name="both-trains"/>
      </or>
    </define-gate>
    <define-gate name="both-trains">
      <label>Both pump trains are down</label>
      <and>
        <gate name="train-a"/>
        <gate name="train-b"/>
      </and>
    </define-gate>
    <define-gate name="train-a">
      <label>Train A gives no flow</label>
      <or>
        <basic-event name="pump-a"/>
        <basic-event name="valve-a"/>
        <gate name="no-power"/>
      </or>
    </define-gate>
    <define-gate name="train-b">
      <label>Train B gives no flow</label>
      <or>
        <basic-event name="pump-b"/>
        <basic-event name="valve-b"/>
        <gate name="no-power"/>
      </or>
    </define-gate>
    <define-gate name="no-power">
      <label>The pumps have no power</label>
      <and>
        <basic-event name="grid"/>
        <gate name="no-backup"/>
      </and>
    </define-gate>
    <define-gate name="no-backup">
      <label>The diesel generator does not take over</label>
      <or>
        <basic-event name="diesel"/>
        <basic-event name="breaker"/>
      </or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="valve-rate">
      <float value="2e-6"/>
    </define-parameter>
    <define-basic-event name="intake">
      <label>Intake screen is blocked</label>
      <exponential>
        <float value="1e-7"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="pump-a">
      <label>Pump A (duty) wears out</label>
      <Weibull>
        <float value="40000"/>
        <float value="1.8"/>
        <float value="0"/>
        <system-mission-time/>
      </Weibull>
    </define-basic-event>
    <define-basic-event name="pump-b">
      <label>Pump B (standby) fails</label>
      <exponential>
        <float value="8e-6"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="valve-a">
      <label>Check valve A sticks shut</label>
      <exponential>
        <parameter name="valve-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="valve-b">
      <label>Check valve B sticks shut</label>
      <exponential>
        <parameter name="valve-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="grid">
      <label>Grid supply is lost, until restored</label>
      <GLM>
        <float value="0"/>
        <float value="2e-4"/>
        <float value="0.125"/>
        <system-mission-time/>
      </GLM>
    </define-basic-event>
    <define-basic-event name="diesel">
      <label>Diesel generator does not start</label>
      <float value="0.02"/>
    </define-basic-event>
    <define-basic-event name="breaker">
      <label>Transfer breaker does not close</label>
      <float value="0.003"/>
    </define-basic-event>
  </model-data>
</opsa-mef>
