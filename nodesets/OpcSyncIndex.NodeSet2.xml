<?xml version="1.0" encoding="utf-8"?>
<!-- The information model of OpcSyncIndex. The server loads this file, and makes instances of these types from its configuration. -->
<UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd" xmlns:uax="http://opcfoundation.org/UA/2008/02/Types.xsd">
  <NamespaceUris>
    <Uri>urn:opcsyncindex:model</Uri>
  </NamespaceUris>
  <Models>
    <Model ModelUri="urn:opcsyncindex:model" Version="1.2.0" PublicationDate="2026-12-25T00:00:00Z">
      <RequiredModel ModelUri="http://opcfoundation.org/UA/" Version="1.04" PublicationDate="2017-11-22T00:00:00Z" />
    </Model>
  </Models>
  <Aliases>
    <Alias Alias="Boolean">i=1</Alias>
    <Alias Alias="UInt32">i=7</Alias>
    <Alias Alias="Double">i=11</Alias>
    <Alias Alias="String">i=12</Alias>
    <Alias Alias="LocalizedText">i=21</Alias>
    <Alias Alias="Range">i=884</Alias>
    <Alias Alias="EUInformation">i=887</Alias>
    <Alias Alias="HasModellingRule">i=37</Alias>
    <Alias Alias="HasTypeDefinition">i=40</Alias>
    <Alias Alias="GeneratesEvent">i=41</Alias>
    <Alias Alias="HasSubtype">i=45</Alias>
    <Alias Alias="HasProperty">i=46</Alias>
    <Alias Alias="HasComponent">i=47</Alias>
  </Aliases>

  <!-- EpisodeAlarmType -->
  <UAObjectType NodeId="ns=1;s=EpisodeAlarmType" BrowseName="1:EpisodeAlarmType">
    <DisplayName>EpisodeAlarmType</DisplayName>
    <Description>Two or more substations swing in step. The severity rises with the reserve impact.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=2915</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.SynchronizationIndex" BrowseName="1:SynchronizationIndex" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="Double">
    <DisplayName>SynchronizationIndex</DisplayName>
    <Description>The index when the event was raised; the peak once the episode has ended.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.LeadingSubstations" BrowseName="1:LeadingSubstations" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="String">
    <DisplayName>LeadingSubstations</DisplayName>
    <Description>The substations that take part, joined by semicolons.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.AggregateSwing" BrowseName="1:AggregateSwing" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="Double">
    <DisplayName>AggregateSwing</DisplayName>
    <Description>The largest peak-to-peak swing of the episode so far, in MW.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.CoincidenceFactor" BrowseName="1:CoincidenceFactor" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="Double">
    <DisplayName>CoincidenceFactor</DisplayName>
    <Description>The highest coincidence factor of the episode so far.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.ReserveImpact" BrowseName="1:ReserveImpact" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="Double">
    <DisplayName>ReserveImpact</DisplayName>
    <Description>The highest reserve impact of the episode so far, in MW.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.Kind" BrowseName="1:Kind" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="String">
    <DisplayName>Kind</DisplayName>
    <Description>cycle, dip, rise, ramp or loss; test for a test of the alarm; empty under the Paper method.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.Onset" BrowseName="1:Onset" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="String">
    <DisplayName>Onset</DisplayName>
    <Description>When the loads began to move together, in ISO 8601.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.Finish" BrowseName="1:Finish" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="String">
    <DisplayName>Finish</DisplayName>
    <Description>When they ceased to, in ISO 8601; empty until that is known.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.Period" BrowseName="1:Period" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="Double">
    <DisplayName>Period</DisplayName>
    <Description>A cycle's period in seconds; 0 if it has none.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.Swings" BrowseName="1:Swings" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="String">
    <DisplayName>Swings</DisplayName>
    <Description>Each substation's part in MW, peak to peak, joined by semicolons.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.Delays" BrowseName="1:Delays" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="String">
    <DisplayName>Delays</DisplayName>
    <Description>How many seconds each substation's telemetry is behind the earliest, joined by semicolons.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=EpisodeAlarmType.Regions" BrowseName="1:Regions" ParentNodeId="ns=1;s=EpisodeAlarmType" DataType="String">
    <DisplayName>Regions</DisplayName>
    <Description>Each region's part, as in East 120 MW; West 77.2 MW. Empty if no substation has a region.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>

  <!-- TelemetryAlarmType -->
  <UAObjectType NodeId="ns=1;s=TelemetryAlarmType" BrowseName="1:TelemetryAlarmType">
    <DisplayName>TelemetryAlarmType</DisplayName>
    <Description>A source is lost, a tag is bad, frozen or copied, or history cannot be stored.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=2915</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=TelemetryAlarmType.Faults" BrowseName="1:Faults" ParentNodeId="ns=1;s=TelemetryAlarmType" DataType="String">
    <DisplayName>Faults</DisplayName>
    <Description>All present faults, joined by semicolons. The message names only the first few.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=TelemetryAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=TelemetryAlarmType.SuppressedBy" BrowseName="1:SuppressedBy" ParentNodeId="ns=1;s=TelemetryAlarmType" DataType="String">
    <DisplayName>SuppressedBy</DisplayName>
    <Description>The alarms of sources and of the store that tell of every fault, joined by semicolons; otherwise empty.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=TelemetryAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>

  <!-- SwingAlarmType -->
  <UAObjectType NodeId="ns=1;s=SwingAlarmType" BrowseName="1:SwingAlarmType">
    <DisplayName>SwingAlarmType</DisplayName>
    <Description>The summed load swings by more than the configured limit.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=9482</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=SwingAlarmType.AggregateSwing" BrowseName="1:AggregateSwing" ParentNodeId="ns=1;s=SwingAlarmType" DataType="Double">
    <DisplayName>AggregateSwing</DisplayName>
    <Description>The swing when the event was raised, in MW.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SwingAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>

  <!-- LimitAlarmType -->
  <UAObjectType NodeId="ns=1;s=LimitAlarmType" BrowseName="1:LimitAlarmType">
    <DisplayName>LimitAlarmType</DisplayName>
    <Description>One or more substations have broken their limit on swing, ramp or a band within the last minute.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=2915</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=LimitAlarmType.Substations" BrowseName="1:Substations" ParentNodeId="ns=1;s=LimitAlarmType" DataType="String">
    <DisplayName>Substations</DisplayName>
    <Description>Those substations, the worst first, joined by semicolons.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=LimitAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=LimitAlarmType.Violations" BrowseName="1:Violations" ParentNodeId="ns=1;s=LimitAlarmType" DataType="String">
    <DisplayName>Violations</DisplayName>
    <Description>Each violation with its peak and limit, joined by semicolons. The message names only the first few.</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=LimitAlarmType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>

  <!-- SourceAlarmType -->
  <UAObjectType NodeId="ns=1;s=SourceAlarmType" BrowseName="1:SourceAlarmType">
    <DisplayName>SourceAlarmType</DisplayName>
    <Description>A source is lost.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=2915</Reference>
    </References>
  </UAObjectType>

  <!-- StoreAlarmType -->
  <UAObjectType NodeId="ns=1;s=StoreAlarmType" BrowseName="1:StoreAlarmType">
    <DisplayName>StoreAlarmType</DisplayName>
    <Description>History is not being stored.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=2915</Reference>
    </References>
  </UAObjectType>

  <!-- AlarmTagsType -->
  <UAObjectType NodeId="ns=1;s=AlarmTagsType" BrowseName="1:AlarmTagsType">
    <DisplayName>AlarmTagsType</DisplayName>
    <Description>An alarm as plain tags, for a client without Alarms and Conditions.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=AlarmTagsType.Active" BrowseName="1:Active" ParentNodeId="ns=1;s=AlarmTagsType" DataType="Boolean">
    <DisplayName>Active</DisplayName>
    <Description>Whether the alarm is active.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AlarmTagsType.Acknowledged" BrowseName="1:Acknowledged" ParentNodeId="ns=1;s=AlarmTagsType" DataType="Boolean" AccessLevel="3">
    <DisplayName>Acknowledged</DisplayName>
    <Description>Whether it is acknowledged. An Operator writes true to acknowledge it.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AlarmTagsType.Shelved" BrowseName="1:Shelved" ParentNodeId="ns=1;s=AlarmTagsType" DataType="Boolean">
    <DisplayName>Shelved</DisplayName>
    <Description>Whether it is shelved.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AlarmTagsType.Enabled" BrowseName="1:Enabled" ParentNodeId="ns=1;s=AlarmTagsType" DataType="Boolean">
    <DisplayName>Enabled</DisplayName>
    <Description>Whether it is enabled.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AlarmTagsType.Message" BrowseName="1:Message" ParentNodeId="ns=1;s=AlarmTagsType" DataType="String">
    <DisplayName>Message</DisplayName>
    <Description>Its message while it is active or unacknowledged; otherwise empty.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AlarmTagsType.Suppressed" BrowseName="1:Suppressed" ParentNodeId="ns=1;s=AlarmTagsType" DataType="Boolean">
    <DisplayName>Suppressed</DisplayName>
    <Description>Whether the alarm of a source or of the store tells all that this one has to tell.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AlarmTagsType.ShelveMinutes" BrowseName="1:ShelveMinutes" ParentNodeId="ns=1;s=AlarmTagsType" DataType="UInt32" AccessLevel="3">
    <DisplayName>ShelveMinutes</DisplayName>
    <Description>The minutes for which it stays shelved. An Operator writes a number to shelve it, and 0 to unshelve it.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AlarmTagsType.ShelveMinutes.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=AlarmTagsType.ShelveMinutes" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AlarmTagsType.ShelveMinutes</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>480</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AlarmTagsType.ShelveMinutes.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=AlarmTagsType.ShelveMinutes" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AlarmTagsType.ShelveMinutes</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5065038</uax:UnitId>
            <uax:DisplayName><uax:Text>min</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>minute [unit of time]</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>

  <!-- SubstationType -->
  <UAObjectType NodeId="ns=1;s=SubstationType" BrowseName="1:SubstationType">
    <DisplayName>SubstationType</DisplayName>
    <Description>One substation of a group.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=SubstationType.ActivePower" BrowseName="1:ActivePower" ParentNodeId="ns=1;s=SubstationType" DataType="Double">
    <DisplayName>ActivePower</DisplayName>
    <Description>The input, scaled to MW and aligned to the scan.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.ActivePower.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=SubstationType.ActivePower" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.ActivePower</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1000</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.ActivePower.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=SubstationType.ActivePower" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.ActivePower</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5062999</uax:UnitId>
            <uax:DisplayName><uax:Text>MW</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>megawatt</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.Participation" BrowseName="1:Participation" ParentNodeId="ns=1;s=SubstationType" DataType="Double">
    <DisplayName>Participation</DisplayName>
    <Description>Its share of the group's dominant mode. The shares of a group sum to 1.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.Participation.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=SubstationType.Participation" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.Participation</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.Participation.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=SubstationType.Participation" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.Participation</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>4404786</uax:UnitId>
            <uax:DisplayName><uax:Text>1</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>one</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.Swing" BrowseName="1:Swing" ParentNodeId="ns=1;s=SubstationType" DataType="Double">
    <DisplayName>Swing</DisplayName>
    <Description>Its highest less its lowest good value over SwingSeconds.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.Swing.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=SubstationType.Swing" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.Swing</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1000</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.Swing.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=SubstationType.Swing" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.Swing</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5062999</uax:UnitId>
            <uax:DisplayName><uax:Text>MW</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>megawatt</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.Ramp" BrowseName="1:Ramp" ParentNodeId="ns=1;s=SubstationType" DataType="Double">
    <DisplayName>Ramp</DisplayName>
    <Description>The size of its change over RampSeconds.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.Ramp.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=SubstationType.Ramp" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.Ramp</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1000</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.Ramp.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=SubstationType.Ramp" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.Ramp</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5062999</uax:UnitId>
            <uax:DisplayName><uax:Text>MW</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>megawatt</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.InEpisode" BrowseName="1:InEpisode" ParentNodeId="ns=1;s=SubstationType" DataType="Boolean">
    <DisplayName>InEpisode</DisplayName>
    <Description>Whether it takes part in an open episode.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.InViolation" BrowseName="1:InViolation" ParentNodeId="ns=1;s=SubstationType" DataType="Boolean">
    <DisplayName>InViolation</DisplayName>
    <Description>Whether it has broken one of its limits within the last minute.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.EpisodeSwing" BrowseName="1:EpisodeSwing" ParentNodeId="ns=1;s=SubstationType" DataType="Double">
    <DisplayName>EpisodeSwing</DisplayName>
    <Description>Its present part in its episode, peak to peak; 0 with none.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.EpisodeSwing.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=SubstationType.EpisodeSwing" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.EpisodeSwing</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1000</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.EpisodeSwing.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=SubstationType.EpisodeSwing" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.EpisodeSwing</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5062999</uax:UnitId>
            <uax:DisplayName><uax:Text>MW</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>megawatt</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.OutOfServiceMinutes" BrowseName="1:OutOfServiceMinutes" ParentNodeId="ns=1;s=SubstationType" DataType="UInt32" AccessLevel="3">
    <DisplayName>OutOfServiceMinutes</DisplayName>
    <Description>The minutes for which it stays out of service. An Operator writes a number to take it out, and 0 to put it back.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.OutOfServiceMinutes.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=SubstationType.OutOfServiceMinutes" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.OutOfServiceMinutes</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>43200</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SubstationType.OutOfServiceMinutes.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=SubstationType.OutOfServiceMinutes" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SubstationType.OutOfServiceMinutes</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5065038</uax:UnitId>
            <uax:DisplayName><uax:Text>min</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>minute [unit of time]</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAObject NodeId="ns=1;s=SubstationType.Bands" BrowseName="1:Bands" ParentNodeId="ns=1;s=SubstationType">
    <DisplayName>Bands</DisplayName>
    <Description>The amplitude of its load in each of the group's bands: a variable of AmplitudeType with the band's name.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=61</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>

  <!-- AmplitudeType -->
  <UAVariableType NodeId="ns=1;s=AmplitudeType" BrowseName="1:AmplitudeType" DataType="Double">
    <DisplayName>AmplitudeType</DisplayName>
    <Description>The amplitude of a load within a band of frequencies: for a sine, its peak-to-peak.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=2368</Reference>
    </References>
  </UAVariableType>
  <UAVariable NodeId="ns=1;s=AmplitudeType.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=AmplitudeType" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AmplitudeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>100</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AmplitudeType.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=AmplitudeType" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AmplitudeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5062999</uax:UnitId>
            <uax:DisplayName><uax:Text>MW</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>megawatt</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>

  <!-- GroupType -->
  <UAObjectType NodeId="ns=1;s=GroupType" BrowseName="1:GroupType">
    <DisplayName>GroupType</DisplayName>
    <Description>Substations that are watched together.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
      <Reference ReferenceType="GeneratesEvent">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="GeneratesEvent">ns=1;s=TelemetryAlarmType</Reference>
      <Reference ReferenceType="GeneratesEvent">ns=1;s=SwingAlarmType</Reference>
      <Reference ReferenceType="GeneratesEvent">ns=1;s=LimitAlarmType</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=GroupType.SynchronizationIndex" BrowseName="1:SynchronizationIndex" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>SynchronizationIndex</DisplayName>
    <Description>The share of the standardized variance that lies in the dominant mode, from 1/N to 1.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.SynchronizationIndex.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.SynchronizationIndex" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.SynchronizationIndex</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.SynchronizationIndex.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.SynchronizationIndex" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.SynchronizationIndex</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>4404786</uax:UnitId>
            <uax:DisplayName><uax:Text>1</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>one</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Baseline" BrowseName="1:Baseline" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>Baseline</DisplayName>
    <Description>The usual Synchronization Index of this group.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Baseline.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.Baseline" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.Baseline</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Baseline.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.Baseline" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.Baseline</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>4404786</uax:UnitId>
            <uax:DisplayName><uax:Text>1</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>one</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.CorrelationIndex" BrowseName="1:CorrelationIndex" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>CorrelationIndex</DisplayName>
    <Description>The same share of the window's own correlation matrix, which one loud substation cannot take over.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.CorrelationIndex.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.CorrelationIndex" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.CorrelationIndex</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.CorrelationIndex.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.CorrelationIndex" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.CorrelationIndex</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>4404786</uax:UnitId>
            <uax:DisplayName><uax:Text>1</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>one</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Cusum" BrowseName="1:Cusum" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>Cusum</DisplayName>
    <Description>The accumulated excess of the index over its baseline.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Cusum.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.Cusum" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.Cusum</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>10</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Cusum.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.Cusum" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.Cusum</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>4404786</uax:UnitId>
            <uax:DisplayName><uax:Text>1</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>one</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.CusumThreshold" BrowseName="1:CusumThreshold" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>CusumThreshold</DisplayName>
    <Description>The level of Cusum above which the Paper method alarms.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.CusumThreshold.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.CusumThreshold" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.CusumThreshold</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>10</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.CusumThreshold.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.CusumThreshold" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.CusumThreshold</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>4404786</uax:UnitId>
            <uax:DisplayName><uax:Text>1</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>one</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Evidence" BrowseName="1:Evidence" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>Evidence</DisplayName>
    <Description>What drives the episode alarm, scaled so that 1 raises it.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Evidence.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.Evidence" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.Evidence</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>2</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Evidence.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.Evidence" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.Evidence</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>4404786</uax:UnitId>
            <uax:DisplayName><uax:Text>1</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>one</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.EpisodePeriod" BrowseName="1:EpisodePeriod" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>EpisodePeriod</DisplayName>
    <Description>The period of the newest open episode that has one; otherwise 0.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.EpisodePeriod.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.EpisodePeriod" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.EpisodePeriod</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>120</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.EpisodePeriod.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.EpisodePeriod" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.EpisodePeriod</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5457219</uax:UnitId>
            <uax:DisplayName><uax:Text>s</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>second</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.EpisodeKind" BrowseName="1:EpisodeKind" ParentNodeId="ns=1;s=GroupType" DataType="UInt32">
    <DisplayName>EpisodeKind</DisplayName>
    <Description>The kind of the largest open episode; 0 with none.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2376</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.EpisodeKind.EnumStrings" BrowseName="EnumStrings" ParentNodeId="ns=1;s=GroupType.EpisodeKind" DataType="LocalizedText" ValueRank="1" ArrayDimensions="6">
    <DisplayName>EnumStrings</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.EpisodeKind</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfLocalizedText>
        <uax:LocalizedText><uax:Text>None</uax:Text></uax:LocalizedText>
        <uax:LocalizedText><uax:Text>Cycle</uax:Text></uax:LocalizedText>
        <uax:LocalizedText><uax:Text>Dip</uax:Text></uax:LocalizedText>
        <uax:LocalizedText><uax:Text>Rise</uax:Text></uax:LocalizedText>
        <uax:LocalizedText><uax:Text>Ramp</uax:Text></uax:LocalizedText>
        <uax:LocalizedText><uax:Text>Loss</uax:Text></uax:LocalizedText>
      </uax:ListOfLocalizedText>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.EpisodeSwing" BrowseName="1:EpisodeSwing" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>EpisodeSwing</DisplayName>
    <Description>The present swing of the largest open episode; 0 with none.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.EpisodeSwing.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.EpisodeSwing" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.EpisodeSwing</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1000</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.EpisodeSwing.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.EpisodeSwing" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.EpisodeSwing</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5062999</uax:UnitId>
            <uax:DisplayName><uax:Text>MW</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>megawatt</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Heartbeat" BrowseName="1:Heartbeat" ParentNodeId="ns=1;s=GroupType" DataType="UInt32">
    <DisplayName>Heartbeat</DisplayName>
    <Description>Counts up with each scan, with data or without. It starts again at a restart.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.TestAlarm" BrowseName="1:TestAlarm" ParentNodeId="ns=1;s=GroupType" DataType="Boolean" AccessLevel="3">
    <DisplayName>TestAlarm</DisplayName>
    <Description>An Operator writes true to raise the episode alarm for a minute, as a test. True while that lasts.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.EpisodeActive" BrowseName="1:EpisodeActive" ParentNodeId="ns=1;s=GroupType" DataType="Boolean">
    <DisplayName>EpisodeActive</DisplayName>
    <Description>Whether the detector sees an episode.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.LeadingSubstations" BrowseName="1:LeadingSubstations" ParentNodeId="ns=1;s=GroupType" DataType="String">
    <DisplayName>LeadingSubstations</DisplayName>
    <Description>The substations of the open episode, joined by semicolons; empty without one.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.State" BrowseName="1:State" ParentNodeId="ns=1;s=GroupType" DataType="UInt32">
    <DisplayName>State</DisplayName>
    <Description>What the detector is doing.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2376</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.State.EnumStrings" BrowseName="EnumStrings" ParentNodeId="ns=1;s=GroupType.State" DataType="LocalizedText" ValueRank="1" ArrayDimensions="4">
    <DisplayName>EnumStrings</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.State</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfLocalizedText>
        <uax:LocalizedText><uax:Text>Learning</uax:Text></uax:LocalizedText>
        <uax:LocalizedText><uax:Text>Monitoring</uax:Text></uax:LocalizedText>
        <uax:LocalizedText><uax:Text>Degraded</uax:Text></uax:LocalizedText>
        <uax:LocalizedText><uax:Text>NoData</uax:Text></uax:LocalizedText>
      </uax:ListOfLocalizedText>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.AggregatePower" BrowseName="1:AggregatePower" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>AggregatePower</DisplayName>
    <Description>The sum of the good substations that are in service.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.AggregatePower.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.AggregatePower" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.AggregatePower</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>10000</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.AggregatePower.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.AggregatePower" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.AggregatePower</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5062999</uax:UnitId>
            <uax:DisplayName><uax:Text>MW</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>megawatt</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.AggregateSwing" BrowseName="1:AggregateSwing" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>AggregateSwing</DisplayName>
    <Description>The peak-to-peak of the sum over the configured span.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.AggregateSwing.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.AggregateSwing" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.AggregateSwing</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1000</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.AggregateSwing.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.AggregateSwing" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.AggregateSwing</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5062999</uax:UnitId>
            <uax:DisplayName><uax:Text>MW</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>megawatt</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.CoincidenceFactor" BrowseName="1:CoincidenceFactor" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>CoincidenceFactor</DisplayName>
    <Description>1 for independent loads, up to the square root of N for loads in step, below 1 for loads that cancel.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.CoincidenceFactor.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.CoincidenceFactor" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.CoincidenceFactor</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>5</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.CoincidenceFactor.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.CoincidenceFactor" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.CoincidenceFactor</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>4404786</uax:UnitId>
            <uax:DisplayName><uax:Text>1</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>one</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.ReserveImpact" BrowseName="1:ReserveImpact" ParentNodeId="ns=1;s=GroupType" DataType="Double">
    <DisplayName>ReserveImpact</DisplayName>
    <Description>The swing to cover beyond what the same loads would need if they moved independently.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.ReserveImpact.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.ReserveImpact" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.ReserveImpact</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>1000</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.ReserveImpact.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.ReserveImpact" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.ReserveImpact</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5062999</uax:UnitId>
            <uax:DisplayName><uax:Text>MW</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>megawatt</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAObject NodeId="ns=1;s=GroupType.Bands" BrowseName="1:Bands" ParentNodeId="ns=1;s=GroupType">
    <DisplayName>Bands</DisplayName>
    <Description>The amplitude of the summed load in each of the group's bands: a variable of AmplitudeType with the band's name.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=61</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.Substations" BrowseName="1:Substations" ParentNodeId="ns=1;s=GroupType">
    <DisplayName>Substations</DisplayName>
    <Description>The group's substations.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=61</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.Substations.&lt;Substation&gt;" BrowseName="1:&lt;Substation&gt;" ParentNodeId="ns=1;s=GroupType.Substations">
    <DisplayName>&lt;Substation&gt;</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType.Substations</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=SubstationType</Reference>
      <Reference ReferenceType="HasModellingRule">i=11510</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.EpisodeAlarm" BrowseName="1:EpisodeAlarm" ParentNodeId="ns=1;s=GroupType">
    <DisplayName>EpisodeAlarm</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=EpisodeAlarmType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.TelemetryAlarm" BrowseName="1:TelemetryAlarm" ParentNodeId="ns=1;s=GroupType">
    <DisplayName>TelemetryAlarm</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=TelemetryAlarmType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.SwingAlarm" BrowseName="1:SwingAlarm" ParentNodeId="ns=1;s=GroupType">
    <DisplayName>SwingAlarm</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=SwingAlarmType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.LimitAlarm" BrowseName="1:LimitAlarm" ParentNodeId="ns=1;s=GroupType">
    <DisplayName>LimitAlarm</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=LimitAlarmType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.Alarms" BrowseName="1:Alarms" ParentNodeId="ns=1;s=GroupType">
    <DisplayName>Alarms</DisplayName>
    <Description>The alarms as plain tags.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=61</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.Alarms.Episode" BrowseName="1:Episode" ParentNodeId="ns=1;s=GroupType.Alarms">
    <DisplayName>Episode</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType.Alarms</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.Alarms.Telemetry" BrowseName="1:Telemetry" ParentNodeId="ns=1;s=GroupType.Alarms">
    <DisplayName>Telemetry</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType.Alarms</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.Alarms.Swing" BrowseName="1:Swing" ParentNodeId="ns=1;s=GroupType.Alarms">
    <DisplayName>Swing</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType.Alarms</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.Alarms.Limit" BrowseName="1:Limit" ParentNodeId="ns=1;s=GroupType.Alarms">
    <DisplayName>Limit</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType.Alarms</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=AlarmTagsType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=GroupType.Diagnostics" BrowseName="1:Diagnostics" ParentNodeId="ns=1;s=GroupType">
    <DisplayName>Diagnostics</DisplayName>
    <Description>How well the group's input is arriving.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=61</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAVariable NodeId="ns=1;s=GroupType.Diagnostics.ScanDelay" BrowseName="1:ScanDelay" ParentNodeId="ns=1;s=GroupType.Diagnostics" DataType="Double">
    <DisplayName>ScanDelay</DisplayName>
    <Description>The longest time from a scan's stamp to its results, of the last ten seconds or so.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType.Diagnostics</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Diagnostics.ScanDelay.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=GroupType.Diagnostics.ScanDelay" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.Diagnostics.ScanDelay</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>0</uax:Low><uax:High>10</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Diagnostics.ScanDelay.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=GroupType.Diagnostics.ScanDelay" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=GroupType.Diagnostics.ScanDelay</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5457219</uax:UnitId>
            <uax:DisplayName><uax:Text>s</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>second</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Diagnostics.LateSamples" BrowseName="1:LateSamples" ParentNodeId="ns=1;s=GroupType.Diagnostics" DataType="UInt32">
    <DisplayName>LateSamples</DisplayName>
    <Description>Samples that came after their scan had closed, since the start.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType.Diagnostics</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Diagnostics.LostSamples" BrowseName="1:LostSamples" ParentNodeId="ns=1;s=GroupType.Diagnostics" DataType="UInt32">
    <DisplayName>LostSamples</DisplayName>
    <Description>Samples that a queue dropped, since the start.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType.Diagnostics</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=GroupType.Diagnostics.BadSamples" BrowseName="1:BadSamples" ParentNodeId="ns=1;s=GroupType.Diagnostics" DataType="UInt32">
    <DisplayName>BadSamples</DisplayName>
    <Description>Samples with bad quality or no number, since the start.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType.Diagnostics</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=GroupType.Recalibrate" BrowseName="1:Recalibrate" ParentNodeId="ns=1;s=GroupType">
    <DisplayName>Recalibrate</DisplayName>
    <Description>Learns the deviations and the baseline afresh, as after a change of plant.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=GroupType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>

  <!-- SourceType -->
  <UAObjectType NodeId="ns=1;s=SourceType" BrowseName="1:SourceType">
    <DisplayName>SourceType</DisplayName>
    <Description>A SCADA server, or a redundant set of them.</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=SourceType.Connected" BrowseName="1:Connected" ParentNodeId="ns=1;s=SourceType" DataType="Boolean">
    <DisplayName>Connected</DisplayName>
    <Description>Whether data is arriving.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SourceType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SourceType.Endpoint" BrowseName="1:Endpoint" ParentNodeId="ns=1;s=SourceType" DataType="String">
    <DisplayName>Endpoint</DisplayName>
    <Description>The server in use; empty without one.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SourceType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SourceType.ClockOffset" BrowseName="1:ClockOffset" ParentNodeId="ns=1;s=SourceType" DataType="Double">
    <DisplayName>ClockOffset</DisplayName>
    <Description>How far the server's clock is ahead of ours.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SourceType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SourceType.ClockOffset.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=SourceType.ClockOffset" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SourceType.ClockOffset</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>-10</uax:Low><uax:High>10</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SourceType.ClockOffset.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=SourceType.ClockOffset" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=SourceType.ClockOffset</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5457219</uax:UnitId>
            <uax:DisplayName><uax:Text>s</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>second</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SourceType.LateSamples" BrowseName="1:LateSamples" ParentNodeId="ns=1;s=SourceType" DataType="UInt32">
    <DisplayName>LateSamples</DisplayName>
    <Description>Samples that came after their scan had closed, since the start.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SourceType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SourceType.LostSamples" BrowseName="1:LostSamples" ParentNodeId="ns=1;s=SourceType" DataType="UInt32">
    <DisplayName>LostSamples</DisplayName>
    <Description>Samples that a queue dropped, since the start.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SourceType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SourceType.BadSamples" BrowseName="1:BadSamples" ParentNodeId="ns=1;s=SourceType" DataType="UInt32">
    <DisplayName>BadSamples</DisplayName>
    <Description>Samples with bad quality or no number, since the start.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SourceType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=SourceType.TimeFallbacks" BrowseName="1:TimeFallbacks" ParentNodeId="ns=1;s=SourceType" DataType="UInt32">
    <DisplayName>TimeFallbacks</DisplayName>
    <Description>Samples whose source time was unusable, since the start.</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SourceType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAObject NodeId="ns=1;s=SourceType.SourceAlarm" BrowseName="1:SourceAlarm" ParentNodeId="ns=1;s=SourceType">
    <DisplayName>SourceAlarm</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=SourceType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=SourceAlarmType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
</UANodeSet>
