using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace Overlens.Cli.Web;

/// <summary>Where a phone can reach this machine. The system is asked, and nothing is sent.</summary>
internal static class LanAddresses
{
    /// <summary>IPv4 addresses, the likeliest first: containers' bridges and most tunnels have no gateway.</summary>
    public static IPAddress[] Find() =>
    [
        .. NetworkInterface.GetAllNetworkInterfaces()
            .Where(card => card.OperationalStatus is OperationalStatus.Up or OperationalStatus.Unknown)
            .OrderByDescending(card =>
                card.GetIPProperties().GatewayAddresses.Any(via => !via.Address.Equals(IPAddress.Any)))
            .ThenByDescending(card => card.NetworkInterfaceType == NetworkInterfaceType.Wireless80211)
            .SelectMany(card => card.GetIPProperties().UnicastAddresses).Select(unicast => unicast.Address)
            .Where(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address))
            .Distinct(),
    ];
}
