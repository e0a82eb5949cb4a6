<?xml version="1.0" encoding="utf-8"?>
<!-- Structures in the manner of IEC 61850's measured values, with each way to encode a field. -->
<UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd">
  <NamespaceUris><Uri>urn:ems:types</Uri></NamespaceUris>
  <Models>
    <Model ModelUri="urn:ems:types" Version="1.0.0" PublicationDate="2025-01-01T00:00:00Z">
      <RequiredModel ModelUri="http://opcfoundation.org/UA/" Version="1.04" PublicationDate="2019-01-01T00:00:00Z"/>
    </Model>
  </Models>
  <UADataType NodeId="ns=1;i=1" BrowseName="1:Validity">
    <References><Reference ReferenceType="i=45" IsForward="false">i=29</Reference></References>
    <Definition Name="1:Validity"><Field Name="Good" Value="0"/><Field Name="Invalid" Value="1"/></Definition>
  </UADataType>
  <UADataType NodeId="ns=1;i=2" BrowseName="1:AnalogueValue">
    <References>
      <Reference ReferenceType="i=45" IsForward="false">i=22</Reference>
      <Reference ReferenceType="i=38">ns=1;i=102</Reference>
    </References>
    <Definition Name="1:AnalogueValue">
      <Field Name="i" DataType="i=6" IsOptional="true"/>
      <Field Name="f" DataType="i=11" IsOptional="true"/>
    </Definition>
  </UADataType>
  <UAObject NodeId="ns=1;i=102" BrowseName="Default Binary">
    <References><Reference ReferenceType="i=40">i=76</Reference></References>
  </UAObject>
  <UADataType NodeId="ns=1;i=3" BrowseName="1:Setting">
    <References>
      <Reference ReferenceType="i=45" IsForward="false">i=12756</Reference>
      <Reference ReferenceType="i=38">ns=1;i=103</Reference>
    </References>
    <Definition Name="1:Setting" IsUnion="true">
      <Field Name="text" DataType="i=12"/>
      <Field Name="level" DataType="i=10"/>
    </Definition>
  </UADataType>
  <UAObject NodeId="ns=1;i=103" BrowseName="Default Binary">
    <References><Reference ReferenceType="i=40">i=76</Reference></References>
  </UAObject>
  <UADataType NodeId="ns=1;i=4" BrowseName="1:MeasuredValue">
    <References>
      <Reference ReferenceType="i=45" IsForward="false">i=22</Reference>
      <Reference ReferenceType="i=38">ns=1;i=104</Reference>
    </References>
    <Definition Name="1:MeasuredValue">
      <Field Name="d" DataType="i=12"/>
      <Field Name="q" DataType="ns=1;i=1"/>
      <Field Name="t" DataType="i=294"/>
      <Field Name="phases" DataType="ns=1;i=2" ValueRank="1"/>
      <Field Name="limit" DataType="ns=1;i=3"/>
      <Field Name="mag" DataType="ns=1;i=2"/>
    </Definition>
  </UADataType>
  <UAObject NodeId="ns=1;i=104" BrowseName="Default Binary">
    <References><Reference ReferenceType="i=40">i=76</Reference></References>
  </UAObject>
</UANodeSet>
