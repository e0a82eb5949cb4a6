using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Scada.Sources;

/// <summary>Reads a source's raw history (Part 11, 6.5.3), and tells "there is none" from "not just now".</summary>
internal sealed class SourceHistoryReader(SourceSettings source)
{
    private volatile bool _withBounds = true;

    /// <inheritdoc cref="ISourceArchive.ReadHistoryAsync"/>
    public async Task<HistoryAnswer[]> ReadAsync(
        ClientSession session,
        IReadOnlyList<InputTag> tags,
        DateTime first,
        DateTime before,
        CancellationToken cancellation)
    {
        var nodes = tags.Select(tag => TagReader.NodeOf(tag.Settings).Resolve(session.Namespaces) ?? default).ToList();
        try
        {
            var histories = await session.ReadHistoryAsync(nodes, first, before, _withBounds, cancellation);
            if (Array.Exists(histories, history => history.Status.Code == StatusCode.BadBoundNotSupported))
            {
                _withBounds = false;
                histories = await session.ReadHistoryAsync(nodes, first, before, withBounds: false, cancellation);
            }

            var answers = new HistoryAnswer[tags.Count];
            for (var index = 0; index < answers.Length; index++)
                answers[index] = await AnswerAsync(tags[index], nodes[index], histories[index], session, cancellation);
            return answers;
        }
        catch (ServiceException error) when (MeansNoHistory(error.Status))
        {
            return [.. tags.Select(_ => HistoryAnswer.None)];
        }
        catch (UaException error)
        {
            throw new IOException(error.Message, error);
        }
    }

    private static bool MeansNoHistory(StatusCode status) => status.Code
        is StatusCode.BadServiceUnsupported
        or StatusCode.BadHistoryOperationUnsupported
        or StatusCode.BadHistoryOperationInvalid
        or StatusCode.BadNotImplemented
        or StatusCode.BadNotSupported
        or StatusCode.BadNotReadable
        or StatusCode.BadUserAccessDenied
        or StatusCode.BadSecurityModeInsufficient
        or StatusCode.BadAttributeIdInvalid
        or StatusCode.BadNodeIdInvalid
        or StatusCode.BadNodeIdUnknown;

    /// <summary>A mark for a bound that does not exist says nothing of the tag's value.</summary>
    private static bool IsRecorded(DataValue value) =>
        value.Status.Code is not (StatusCode.BadBoundNotFound or StatusCode.BadBoundNotSupported);

    private async Task<HistoryAnswer> AnswerAsync(
        InputTag tag, NodeId node, NodeHistory history, ClientSession session, CancellationToken cancellation)
    {
        if (MeansNoHistory(history.Status))
            return HistoryAnswer.None;
        if (history.Status.IsBad && history.Status.Code != StatusCode.BadNoData)
            return new HistoryAnswer(null, history.Status.Name);
        var reader = new TagReader(tag.Settings, source.AcceptUncertain);
        var readings = new List<Reading>(history.Values.Count);
        foreach (var value in history.Values.Where(IsRecorded))
        {
            var isEncoded = StructureDecoder.IsEncoded(value);
            readings.Add(
                reader.Read(tag, isEncoded ? await session.Structures.DecodeAsync(node, value, cancellation) : value));
        }

        return new HistoryAnswer(readings, null);
    }
}
