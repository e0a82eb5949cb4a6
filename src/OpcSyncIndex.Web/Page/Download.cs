using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace OpcSyncIndex.Web.Page;

/// <summary>Holds a file until it is whole, so that a slow reader holds up nobody. It has a limit.</summary>
internal sealed class Download(int mostBytes) : Stream
{
    private readonly FileBufferingWriteStream _file = new(memoryThreshold: 1 << 20);

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => _file.Length;

    public override long Position
    {
        get => Length;
        set => throw new NotSupportedException();
    }

    public Task SendAsync(Stream body, CancellationToken aborted) => _file.DrainBufferAsync(body, aborted);

    public override void Write(byte[] buffer, int offset, int count)
    {
        if (Length + count > mostBytes)
        {
            throw new RefusalException(
                StatusCodes.Status400BadRequest,
                $"The file would pass the limit of {mostBytes >> 20} MB. "
                + "Choose a shorter range or one group, or use `opcsyncindex export`.");
        }

        _file.Write(buffer, offset, count);
    }

    public override void Flush() => _file.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        base.Dispose(disposing);
    }
}
