// node-opcua's client, for testing our server. `connect` gives a number that the other commands take as `client`.
const { serve } = require("./commands");
const ua = require("node-opcua");

const clients = [];
let manager;

/** A Variant as plain JSON: ids and texts as strings, bytes as hex, times as ISO 8601. */
function plain({ value }) {
  if (Buffer.isBuffer(value)) return value.toString("hex");
  if (value instanceof ua.LocalizedText) return value.text ?? "";
  if (value instanceof ua.NodeId) return value.toString();
  return value instanceof ua.StatusCode ? value.name : value;
}

const fieldsOf = (names, variants) => Object.fromEntries(names.map((name, index) => [name, plain(variants[index])]));
const eventFilter = (fields, ofType) => ua.constructEventFilter(fields, ofType ? ua.ofType(ofType) : undefined);

// Part 3, 5.9: the attributes that each node class must have, and those that it may have.
const COMMON = "NodeId NodeClass BrowseName DisplayName Description WriteMask UserWriteMask";
const ATTRIBUTES = {
  Object: ["EventNotifier", ""],
  Variable: ["Value DataType ValueRank AccessLevel UserAccessLevel Historizing", "ArrayDimensions MinimumSamplingInterval AccessLevelEx"],
  Method: ["Executable UserExecutable", ""],
  ObjectType: ["IsAbstract", ""],
  VariableType: ["DataType ValueRank IsAbstract", "Value ArrayDimensions"],
  ReferenceType: ["IsAbstract Symmetric", "InverseName"],
  DataType: ["IsAbstract", "DataTypeDefinition"],
};

class Client {
  received = [];
  renewals = 0;

  async connect({ port, folder, policy = "None", mode = "None", files, applicationUri, user, password, userFiles, bufferSize, tokenLifetime, listens, serverCertificate }) {
    manager ??= new ua.OPCUACertificateManager({ rootFolder: folder, automaticallyAcceptUnknownCertificate: true });
    this.client = ua.OPCUAClient.create({
      applicationUri: "urn:test:client",
      securityPolicy: ua.SecurityPolicy[policy],
      securityMode: ua.MessageSecurityMode[mode],
      clientCertificateManager: manager,
      connectionStrategy: { maxRetry: 0 },
      defaultSecureTokenLifetime: tokenLifetime,
      tokenRenewalInterval: tokenLifetime && 20,
      transportSettings: bufferSize && { receiveBufferSize: bufferSize, sendBufferSize: bufferSize },
      serverCertificate: serverCertificate && Buffer.from(serverCertificate, "base64"),
      ...files,
    });
    // node-opcua takes the URI from its certificate, so only this can make the two differ.
    if (applicationUri) this.client._getApplicationUri = () => applicationUri;
    this.client.on("security_token_renewed", () => this.renewals++);
    const identity = userFiles
      ? { type: ua.UserTokenType.Certificate, certificateData: readPem(userFiles.certificateFile), privateKey: readText(userFiles.privateKeyFile) }
      : user && { type: ua.UserTokenType.UserName, userName: user, password };
    try {
      if (listens) await this.awaitServer(`opc.tcp://127.0.0.1:${port}`);
      else await this.client.connect(`opc.tcp://127.0.0.1:${port}`);
      this.session = await this.client.createSession(identity);
    } catch (error) {
      await this.disconnect();
      throw error;
    }
  }

  async awaitServer(url) {
    this.listener = new ua.ClientReverseConnect(url);
    await this.listener.start();
    await this.client.connectReverse(this.listener, { serverUri: "urn:test:plant" });
  }

  async disconnect() {
    await this.client.disconnect();
    await this.listener?.stop();
  }

  async close() {
    await this.session.close();
    await this.disconnect();
  }

  async read({ node }) {
    return plain((await this.session.read({ nodeId: node, attributeId: ua.AttributeIds.Value })).value);
  }

  async write({ node, value }) {
    return (await this.session.write({ nodeId: node, attributeId: ua.AttributeIds.Value, value: { value: { dataType: "Boolean", value } } })).name;
  }

  /** Visits all that hierarchical references lead to from `root`, and lists whatever breaks Part 3. */
  async walk({ root }) {
    const [nodes, mentioned, links, faults] = [new Set([root]), new Set(), new Set(), []];
    this.session.requestedMaxReferencesPerNode = 20;
    const browse = (nodeId, options) => ua.browseAll(this.session, { nodeId, includeSubtypes: true, resultMask: 63, ...options });
    for (const nodeId of nodes) {
      for (const child of (await browse(nodeId, { referenceTypeId: "HierarchicalReferences" })).references) nodes.add(child.nodeId.toString());
      for (const { isForward, referenceTypeId, nodeId: other } of (await browse(nodeId, { browseDirection: ua.BrowseDirection.Both })).references) {
        const type = referenceTypeId.toString();
        mentioned.add(type);
        if (type === "ns=0;i=40") mentioned.add(other.toString());
        if (type === "ns=0;i=45") links.add(isForward ? `${nodeId} ${other} down` : `${other} ${nodeId} up`);
      }
      await this.inspect(nodeId, mentioned, faults);
    }
    for (const link of links) {
      if (!links.has(link.replace(/\w+$/, (way) => (way === "up" ? "down" : "up")))) faults.push(`one way only: ${link}`);
    }
    return { nodes: [...nodes], faults, unreached: [...mentioned].filter((id) => !nodes.has(id)) };
  }

  async inspect(nodeId, mentioned, faults) {
    const names = Array.from({ length: 27 }, (_, index) => ua.AttributeIds[index + 1]);
    const results = await this.session.read(names.map((name) => ({ nodeId, attributeId: ua.AttributeIds[name] })));
    const attribute = Object.fromEntries(names.map((name, index) => [name, results[index]]));
    const [mandatory, optional] = ATTRIBUTES[ua.NodeClass[attribute.NodeClass.value.value]];
    for (const name of names) {
      const allowed = `${COMMON} ${mandatory}`.split(" ").includes(name) ? ["Good"] : optional.split(" ").includes(name) ? ["Good", "BadAttributeIdInvalid"] : ["BadAttributeIdInvalid"];
      if (!allowed.includes(attribute[name].statusCode.name)) faults.push(`${nodeId} ${name} ${attribute[name].statusCode.name}`);
    }
    const [{ value: dataType }, value] = [attribute.DataType.value, attribute.Value.value];
    if (!dataType) return;
    mentioned.add(dataType.toString());
    if (value.dataType === ua.DataType.Null) return;
    const builtIn = await ua.findBasicDataType(this.session, dataType);
    const isArray = value.arrayType !== ua.VariantArrayType.Scalar;
    const rank = attribute.ValueRank.value.value;
    if ((builtIn !== ua.DataType.Variant && builtIn !== value.dataType) || (rank === -1 && isArray) || (rank > 0 && !isArray)) faults.push(`${nodeId} holds a value of another type`);
    for (const element of isArray ? value.value : []) {
      if (element instanceof ua.Argument) mentioned.add(element.dataType.toString());
    }
  }

  async watch({ node, fields, ofType, deadband }) {
    this.subscription ??= await this.session.createSubscription2({ requestedPublishingInterval: 20, requestedLifetimeCount: 10_000, requestedMaxKeepAliveCount: 100, publishingEnabled: true });
    const filter = fields ? eventFilter(fields, ofType) : deadband && new ua.DataChangeFilter({ trigger: "StatusValue", deadbandType: ua.DeadbandType.Absolute, deadbandValue: deadband });
    const target = { nodeId: node, attributeId: fields ? ua.AttributeIds.EventNotifier : ua.AttributeIds.Value };
    const item = ua.ClientMonitoredItem.create(this.subscription, target, { samplingInterval: 0, queueSize: 10_000, filter }, ua.TimestampsToReturn.Both);
    item.on("changed", (change) => this.received.push(fields ? fieldsOf(fields, change) : plain(change.value)));
    await new Promise((resolve, reject) => item.once("initialized", resolve).once("err", reject));
  }

  take({ count }) {
    return this.received.length < count ? null : this.received.splice(0, count);
  }

  countRenewals() {
    return this.renewals;
  }

  async refresh() {
    return (await ua.callConditionRefresh(this.session, this.subscription.subscriptionId)).name;
  }

  /** node-opcua finds the instance's own method by its name. */
  async acknowledge({ condition, eventId, comment }) {
    return (await this.session.acknowledgeCondition(ua.resolveNodeId(condition), Buffer.from(eventId, "hex"), comment)).name;
  }

  async call({ object, method, eventId, comment, duration }) {
    const inputArguments = eventId
      ? [{ dataType: "ByteString", value: Buffer.from(eventId, "hex") }, { dataType: "LocalizedText", value: new ua.LocalizedText({ text: comment }) }]
      : duration ? [{ dataType: "Double", value: duration }] : [];
    return (await this.session.call({ objectId: object, methodId: method, inputArguments })).statusCode.name;
  }

  /** Follows continuation points, and gives each page. */
  async history({ node, start, end, count, bounds, times, aggregate, interval, fields }) {
    const span = { startTime: start && new Date(start), endTime: end && new Date(end), numValuesPerNode: count };
    const historyReadDetails =
      times ? new ua.ReadAtTimeDetails({ reqTimes: times.map((time) => new Date(time)) })
      : aggregate ? new ua.ReadProcessedDetails({ startTime: span.startTime, endTime: span.endTime, processingInterval: interval, aggregateType: [ua.AggregateFunction[aggregate]], aggregateConfiguration: { useServerCapabilitiesDefaults: true } })
      : fields ? new ua.ReadEventDetails({ ...span, filter: eventFilter(fields) })
      : new ua.ReadRawModifiedDetails({ ...span, returnBounds: bounds, isReadModified: false });
    const pages = [];
    let continuationPoint;
    do {
      const request = new ua.HistoryReadRequest({ historyReadDetails, timestampsToReturn: ua.TimestampsToReturn.Both, nodesToRead: [{ nodeId: node, continuationPoint }] });
      const [result] = (await this.session.historyRead(request)).results;
      pages.push(fields ? result.historyData.events.flatMap((event) => event.eventFields.map(plain)) : result.historyData.dataValues.map((stored) => plain(stored.value)));
      continuationPoint = result.continuationPoint;
    } while (continuationPoint?.length);
    return pages;
  }
}

const readText = (file) => require("node:fs").readFileSync(file, "ascii");
const readPem = (file) => Buffer.from(readText(file).split("-----")[2], "base64");

serve(new Proxy({}, {
  get: (_, command) => async (request) => {
    if (command !== "connect") return clients[request.client][command](request);
    const client = new Client();
    await client.connect(request);
    return clients.push(client) - 1;
  },
}));
