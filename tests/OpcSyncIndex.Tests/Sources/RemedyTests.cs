using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Scada.Sources;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Tests.Sources;

public sealed class RemedyTests
{
    [Theory]
    [InlineData(StatusCode.BadSecurityChecksFailed, true, "does not trust our certificate")]
    [InlineData(StatusCode.BadCertificateUntrusted, true, "does not trust our certificate")]
    [InlineData(StatusCode.BadConnectionClosed, false, "does not trust our certificate")]
    [InlineData(StatusCode.BadNonceInvalid, false, "to Basic256")]
    [InlineData(StatusCode.BadSecurityPolicyRejected, true, "try another SecurityPolicy")]
    [InlineData(StatusCode.BadSecurityChecksFailed, false, "No secure channel")]
    public void A_channel_that_does_not_open_is_blamed_on_trust_only_if_the_server_may_mean_that(
        StatusCode status, bool isServersWord, string told)
    {
        using var folder = new TempFolder();
        var certificates = new ApplicationCertificates(
            new() { CertificateDirectory = folder.Path }, TimeProvider.System, new LogBook());
        var cause = isServersWord ? new ServiceException(status, "OpenSecureChannel") : new UaException(status, "Why");
        var failure = new ConnectException(ConnectStep.OpenSecureChannel, status, cause.Reason, cause);
        Assert.Contains(told, Remedies.ForConnection(failure, new("127.0.0.1", 4840), certificates));
    }
}
