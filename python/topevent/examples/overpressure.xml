<?xml version="1.0" encoding="UTF-8"?>
<!--
  A vessel is protected by a trip on two of three pressure transmitters, and by a relief valve.
  Set the house event "bypass" to true to see the risk while the trip is bypassed.
  Times are in hours. The figures are illustrative, not data from a plant.
-->
<opsa-mef>
  <define-fault-tree name="overpressure">
    <define-gate name="unprotected">
      <label>The vessel has no overpressure protection</label>
      <and>
        <gate name="no-trip"/>
        <basic-event name="relief-valve"/>
      </and>
    </define-gate>
    <define-gate name="no-trip">
      <label>The trip does not shut off the feed</label>
      <or>
        <gate name="no-signal"/>
        <basic-event name="logic"/>
        <gate name="feed-open"/>
        <house-event name="bypass"/>
      </or>
    </define-gate>
    <define-gate name="no-signal">
      <label>Two of the three transmitters read low</label>
      <atleast min="2">
        <basic-event name="transmitter-1"/>
        <basic-event name="transmitter-2"/>
        <basic-event name="transmitter-3"/>
      </atleast>
    </define-gate>
    <define-gate name="feed-open">
      <label>Neither shut-off valve closes</label>
      <and>
        <basic-event name="shutoff-1"/>
        <basic-event name="shutoff-2"/>
      </and>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-house-event name="bypass">
      <label>The trip is bypassed for maintenance</label>
      <constant value="false"/>
    </define-house-event>
    <define-parameter name="transmitter-rate">
      <float value="1.5e-6"/>
    </define-parameter>
    <define-parameter name="shutoff-rate">
      <float value="4e-6"/>
    </define-parameter>
    <define-basic-event name="transmitter-1">
      <label>Pressure transmitter 1 reads low</label>
      <exponential>
        <parameter name="transmitter-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="transmitter-2">
      <label>Pressure transmitter 2 reads low</label>
      <exponential>
        <parameter name="transmitter-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="transmitter-3">
      <label>Pressure transmitter 3 reads low</label>
      <exponential>
        <parameter name="transmitter-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="logic">
      <label>Logic solver fails undetected</label>
      <exponential>
        <float value="5e-8"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="shutoff-1">
      <label>Shut-off valve 1 sticks open</label>
      <exponential>
        <parameter name="shutoff-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="shutoff-2">
      <label>Shut-off valve 2 sticks open</label>
      <exponential>
        <parameter name="shutoff-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="relief-valve">
      <label>Relief valve sticks shut</label>
      <exponential>
        <float value="1e-6"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
