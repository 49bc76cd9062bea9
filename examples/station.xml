<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="PumpingStation">
    <define-gate name="NoWater">
      <or>
        <gate name="NoPower"/>
        <gate name="TooFewPumps"/>
      </or>
    </define-gate>
    <define-gate name="NoPower">
      <and>
        <basic-event name="Mains"/>
        <basic-event name="Diesel"/>
      </and>
    </define-gate>
    <define-gate name="TooFewPumps">
      <atleast min="2">
        <basic-event name="PumpA"/>
        <basic-event name="PumpB"/>
        <basic-event name="PumpC"/>
      </atleast>
    </define-gate>
    <define-basic-event name="Mains">
      <float value="0.01"/>
    </define-basic-event>
    <define-basic-event name="Diesel">
      <label>The generator does not start</label>
      <float value="0.1"/>
    </define-basic-event>
    <define-CCF-group name="Pumps" model="beta-factor">
      <label>The pumps wear out, and one failure in twenty takes all three</label>
      <members>
        <basic-event name="PumpA"/>
        <basic-event name="PumpB"/>
        <basic-event name="PumpC"/>
      </members>
      <distribution>
        <exponential>
          <float value="3e-6"/>
          <system-mission-time/>
        </exponential>
      </distribution>
      <factor>
        <float value="0.05"/>
      </factor>
    </define-CCF-group>
  </define-fault-tree>
</opsa-mef>
