// SPDX-License-Identifier: GPL-2.0-only

#include "../../io/sample-files.h"

#include "ns3/plain-text.h"
#include "ns3/table-export.h"

namespace ns3::codedofdm::test
{
namespace
{

TableFile
ReadTableText(const std::string& bytes,
              const std::string& options = "",
              const std::string& name = "sample.csv")
{
    const SampleFolder folder;
    return TableFile(folder.Write(bytes, name) + options);
}

LinkSpec
MakeMode(const std::string& modulation, const std::string& fec, const std::string& scheme = "ofdm")
{
    LinkOptions options;
    options.scheme = scheme;
    options.modulation = modulation;
    options.fec = fec;
    return LinkSpec(options);
}

ErrorTable
GetOnlyTable(const TableFile& file)
{
    return ErrorTable(file.GetOnlyMode().curves);
}

/** A PER of 0.9 at -1.5 dB, 0.125 at 2 dB and 0.001 at 4.5 dB. */
bool
IsSampleCurve(const ErrorTable& table, double frameBits = 800)
{
    const auto matches = [&](double snrDb, double per) {
        return std::abs(table.GetPer(snrDb, frameBits) / per - 1) < 1e-4;
    };
    return matches(-1.5, 0.9) && matches(2, 0.125) && matches(4.5, 0.001);
}

const std::string SAMPLE_CURVE = "SNR (dB),PER\n-1.5,0.9\n2,0.125\n4.5,1.0E-03\n";

CODED_OFDM_TEST("files", "a table reads the same however it is saved, or is refused with the cause")
{
    for (const Spelling& spelling : Respell(SAMPLE_CURVE))
    {
        if (!spelling.refusal.empty())
        {
            CHECK_REFUSES(spelling.refusal, ReadTableText(spelling.bytes));
            continue;
        }
        try
        {
            CHECK(IsSampleCurve(GetOnlyTable(ReadTableText(spelling.bytes))), spelling.name);
        }
        catch (const Error& error)
        {
            CHECK(false, spelling.name, ": ", error.what());
        }
    }
}

CODED_OFDM_TEST("files", "a table's columns mean what their names say")
{
    for (
        const auto& [text, options] : std::vector<std::pair<std::string, std::string>>{
            {"sinr,Packet error rate (%)\n-1.5,90\n2,12.5\n4.5,0.1\n", ""},
            {"BLER;Es/N0 [dB]\n90 %;-1,5\n12,5 %;2\n0,1 %;4,5\n", ""},
            {"snr,per\n-1.5,0.9\n2,0.125\n4.5,0.001\n40,4e-320\n50,1e-999\n", ""},
            {"snr_db,pdr\n-1.5,0.1\n2,0.875\n4.5,0.999\n", ""},
            {"snr_linear,log10(FER)\n0.707946,-0.0457575\n1.584893,-0.90309\n2.818383,-3\n", ""},
            {"snr,bits per symbol,per,bitrate\n-1.5,2,0.9,6\n2,2,0.125,6\n4.5,2,0.001,6\n", ""},
            {"SNR per branch (dB),PER,errors per trial\n-1.5,0.9,1\n2,0.125,0\n4.5,0.001,0\n", ""},
            {"rssi,per\n-96.5,0.9\n-93,0.125\n-90.5,0.001\n", ",noise=-95"},
            {"# name: x\n# type: matrix\n# rows: 3\n# columns: 2\n -1.5 0.9\n 2 0.125\n 4.5 "
             "0.001\n\n\n",
             ",columns=snr:per"},
            {"Var1,Var2,Var3\n1,-1.5,0.9\n2,2,0.125\n3,4.5,0.001\n", ",columns=-:snr:per"},
            {"snr,per a,per b\n-1.5,1,0.9\n2,0.5,0.125\n4.5,,0.001\n", ",curve=B"},
            {"mcs,snr,per\n0,0,0.5\n0,1,0.1\n1,-1.5,0.9\n1,2,0.125\n1,4.5,0.001\n", ",curve=mcs1"},
            {"<pcr><table pktsize='100'><row sinr='-1.5' por='10'/><row sinr='2' por='87.5'/><row "
             "sinr='4.5' por='99.9'/></table></pcr>",
             ""},
            {R"({"category": {"0": {"index": {"1": {"MCS": {"4": {"SNR_db": [-1.5, 2, 4.5], "CBS": {"800": {"BLER": [0.9, 0.125, 0.001]}, "24": {"BLER": [1, 0.5, 0]}}}}}}}}})",
             ""}})
    {
        CHECK(IsSampleCurve(GetOnlyTable(ReadTableText(text, options))), text);
    }
}

CODED_OFDM_TEST("files", "a table is scaled only from a length that it or the user names")
{
    const double doubled = 1 - 0.875 * 0.875;
    CHECK_NEAR(GetOnlyTable(ReadTableText(SAMPLE_CURVE)).GetPer(2, 1600), 0.125, 1e-9, "");
    CHECK(ReadTableText(SAMPLE_CURVE).GetNotes().at(0).find("no frame length") != std::string::npos,
          "");
    for (const TableFile& file :
         {ReadTableText(SAMPLE_CURVE, ",frameBytes=100"),
          ReadTableText("# Frame bytes: 100\n" + SAMPLE_CURVE),
          ReadTableText(ReplaceAll(SAMPLE_CURVE, "PER", "PER (100 B)")),
          ReadTableText("snr,per,packet size (bytes)\n1,0.5,100\n2,0.125,100\n"),
          ReadTableText("snr,per,frames,bits\n1,0.5,8,6400\n2,0.125,8,6400\n"),
          ReadTableText("1\t0.5\n2\t0.125", "", "PER_11p_MCS2_100B.txt")})
    {
        CHECK_NEAR(GetOnlyTable(file).GetPer(2, 1600), doubled, 1e-9, "");
    }
}

CODED_OFDM_TEST("files", "a table of BER against Eb-N0 is placed by the link's own rate")
{
    // 16QAM at rate 1/2 has 2 bits a subcarrier, and the prefix takes a fifth of the time.
    const auto table =
        ReadTableText("Eb/N0,BER\n4,1e-2\n6,1e-4\n").Get(MakeMode("16qam", "bcc-1/2"));
    const double snrDb = 6 + 10 * std::log10(2 * 0.8);
    CHECK_NEAR(table->GetBer(snrDb).value_or(0), 1e-4, 1e-10, "");
    CHECK_NEAR(table->GetPer(snrDb, 1000), 1 - std::pow(1 - 1e-4, 1000), 1e-7, "");
}

CODED_OFDM_TEST("files", "a ladder gives each link its own curve and no other")
{
    for (const char* text : {"snr,PER QPSK 1/2,PER 16-QAM 3/4\n0,0.5,0.9\n1,0.1,0.8\n",
                             "snr,per 12 Mb/s,per 36 Mb/s\n0,0.5,0.9\n1,0.1,0.8\n",
                             "fec,modulation,snr,per\n1/2,qpsk,0,0.5\n1/2,qpsk,1,0.1\n"
                             "3/4,16qam,0,0.9\n3/4,16qam,1,0.8\n",
                             "modulation,fec,snr,per\nqpsk,bcc-1/2,0,0.5\nqpsk,bcc-1/"
                             "2,1,0.1\n16qam,3/4,0,0.9\n16qam,3/4,1,0.8\n"})
    {
        const TableFile file = ReadTableText(text);
        CHECK_NEAR(file.Get(MakeMode("qpsk", "bcc-1/2"))->GetPer(1, 8), 0.1, 1e-9, text);
        CHECK_NEAR(file.Get(MakeMode("16qam", "bcc-3/4", "pcc"))->GetPer(1, 8), 0.8, 1e-9, text);
        CHECK(file.Find(MakeMode("qpsk", "bcc-3/4")) == nullptr, text);
        CHECK_REFUSES("has no curve for ofdm-bpsk-none", file.Get(MakeMode("bpsk", "none")));
        CHECK_REFUSES(",curve=", file.GetOnlyMode());
    }
    CHECK_REFUSES("choose one of a, b",
                  ReadTableText("snr,per a,per b\n0,1,1\n1,0,0\n").Find(MakeMode("bpsk", "none")));
}

CODED_OFDM_TEST("files", "a table that is ambiguous or wrong is refused with its line and the cure")
{
    const std::string sionna =
        R"({"category": {"0": {"index": {"1": {"MCS": {"4": {"SNR_db": [0, 1], "CBS": {"8": {"BLER": )";
    for (const auto& sample : std::vector<std::pair<std::string, std::string>>{
             {"0 0.1\n2 0.01\n", ",columns=snr:per"},
             {"0 0.9\n2 0.01\n", "line 1: no header names the columns"},
             {"snr;per\n0,5;0.9\n1;0,1\n",
              "line 2: column \"per\" holds \"0.9\", which is ambiguous"},
             {"snr,per,frames\n0,0.9,\"1,200\"\n1,0.1,5\n", "line 2"},
             {"snr\tper\n0\t0.9\n1 0.1\n", "line 3: the row has 1 cells"},
             {"snr,error rate\n0,0.9\n2,0.01\n", "line 1: no header names the columns"},
             {"0 0.9 0.1\n2 0.1 0.01\n", "name the columns in order"},
             {"0,1,2,3\n0.9,0.5,0.1,0.01\n", "no header names the columns"},
             {"rssi,per\n-90,0.9\n-80,0.1\n", ",noise=-91"},
             {"snr,per,per\n0,0.9,0.8\n1,0.1,0.2\n", "repeats"},
             {"snr,per\n0,0.9\n1,0.1\n0,0.8\n1,0.2\n", "line 4: a second rate at 0 dB"},
             {"snr,per\n0,0.01\n1,0.5\n2,0.99\n", "rises with the SNR"},
             {"snr,per\n0,90\n1,10\n",
              "line 2: column \"per\" holds \"90\", which is not a probability"},
             {"snr,per\n0,0.5\n1,-0.1\n", "line 3"},
             {"snr,per\n0,0.5\n1,nan\n2,0.1\n", "line 3"},
             {"0,abc\n1,0.9\n2,0.1\n", "line 1"},
             {"x,0.99\n1,0.9\n2,0.1\n", "line 1"},
             {"snr,per\n0,0.5\n1,\n2,0.1\n", "line 3"},
             {"snr,per\n0,0.5\n1,1.0e-02\n2,1.0", "truncated"},
             {"snr,per\n0,0.5\n1,1.0e-", "line 3"},
             {"snr,per\n0,0.5\n", "two SNRs"},
             {"snr,per\n0,0.5\n1e9,0.1\n", "out of range"},
             {"# format: coded-ofdm-table 2\nsnr_db,per\n0,0.5\n1,0.1\n", "use a later release"},
             {"# The simulation is running...\n# Eb/N0 | BER | FER\n0 | 0.1 | 1\n1 | 0.01",
              "truncated"},
             {"<pcr>\n<table pktsize='0'>\n<row sinr='0' por='0'/>\n<row sinr='1' "
              "por='101'/></table></pcr>",
              "line 4: por is \"101\""},
             {"<pcr><table pktsize='0'><row sinr='0' por='0'/><row sinr='1' por='100'/>",
              "truncated"},
             {"<html></html>", "EMANE"},
             {sionna + "[1, 0.", "not a whole BLER table"},
             {sionna + "[1, NaN]}}}}}}}}}", "line 1"},
             {sionna + "[1, 1e999]}}}}}}}}}", "number overflow"},
             {sionna + "[1]}}}}}}}}}", "a BLER for each of the 2 SNRs"},
             {sionna + std::string(100000, '['), "too deep"},
             {"{\"a\": 1}", "Sionna"}})
    {
        CHECK_REFUSES(sample.second, ReadTableText(sample.first));
    }
    CHECK_REFUSES("its own frame length",
                  ReadTableText("# frameBytes: 5\n" + SAMPLE_CURVE, ",frameBytes=6"));
}

/** Version 1, as the first release wrote it. Every later release must read this very text. */
const std::string VERSION_1 = "# format: coded-ofdm-table 1\n# fec: bcc-1/2\n# modulation: qpsk\n# "
                              "scheme: pcc\n# frameBytes: 100\n# rows: 3\n"
                              "snr_db,ebn0_db,ber,ber_low,ber_high,ser,per,per_low,per_high,frames,"
                              "frame_errors,bits,bit_errors\n"
                              "-1.5,1.5,0.1,0.09,0.11,0.2,0.9,0.8,0.95,100,90,80000,8000\n"
                              "2,5,0.001,,,,0.125,0.1,0.15,800,100,640000,640\n"
                              "4.5,7.5,1e-06,,,,0.001,0.0008,0.0012,100000,100,80000000,80\n";

CODED_OFDM_TEST("files", "version 1 of our CSV is read, and written back as it was")
{
    const TableFile file = ReadTableText(VERSION_1);
    CHECK(IsSampleCurve(*file.Get(MakeMode("qpsk", "bcc-1/2", "pcc"))), "");
    CHECK(file.Find(MakeMode("qpsk", "bcc-1/2", "ofdm")) == nullptr, "");
    CHECK(FormatCurves(file.GetOnlyMode().curves) == VERSION_1,
          FormatCurves(file.GetOnlyMode().curves));
    CHECK(ReadTableText(VERSION_1 + ReplaceAll(VERSION_1, "pcc", "hc")).GetModes().size() == 2, "");
}

CODED_OFDM_TEST("files", "our CSV is refused wherever it is cut before its last count")
{
    for (size_t length = 0; length <= VERSION_1.rfind(','); ++length)
    {
        CHECK_REFUSES("sample.csv", ReadTableText(VERSION_1.substr(0, length)));
    }
}

CODED_OFDM_TEST("files", "the emulators' formats hold our curves")
{
    const std::vector<ErrorTable> ladder{
        GetOnlyTable(ReadTableText(VERSION_1)),
        GetOnlyTable(ReadTableText(ReplaceAll(VERSION_1, "qpsk", "16qam")))};
    const std::string xml = FormatForEmane(ladder, 200, "a --b --> c");
    const size_t qpsk = xml.find("<datarate index=\"7\">");
    CHECK(xml.find("<row sinr=\"2\" por=\"76.5625\"/>", qpsk) < xml.find("<datarate index=\"9\">"),
          xml);
    CHECK(xml.find("pktsize=\"200\"") < qpsk &&
              xml.find("--", xml.find("<!--") + 4) == xml.rfind("-->"),
          xml);
    CHECK(FormatForEmane({ladder[0]}, 200, "").find("datarate") == std::string::npos, "");
    const std::string text = FormatForWmediumd(ladder, 100, "origin");
    CHECK(text.find("\t1\t1\t0.125\t1\t0.125\t1\t1\t1\n-88\t") != std::string::npos, text);
    for (const std::string& exported : {xml, text})
    {
        CHECK_NEAR(ReadTableText(exported).Get(MakeMode("16qam", "bcc-1/2"))->GetPer(2, 800),
                   0.125,
                   1e-6,
                   exported);
    }
    CHECK_REFUSES("two tables", FormatForWmediumd({ladder[0], ladder[0]}, 100, ""));
}

CODED_OFDM_TEST("files", "other simulators' files give the values that their notes spot")
{
    struct Spot
    {
        const char* file;
        const char* options;
        double snrDb;
        double frameBits;
        double per;
    };

    for (const Spot& spot : std::vector<Spot>{
             {"aff3ct-RS_N31_K23_algebraic_T4.txt", "", 4.7, 115, 5.49e-3},
             {"aff3ct-RS_N31_K23_algebraic_T4.txt", "", 4.7, 230, 1 - std::pow(1 - 5.49e-3, 2)},
             {"aff3ct-Uncoded_K4003_BPSK.txt", "", 30, 4003, 0.629},
             {"sionna-PUSCH_table2.json", ",curve=mcs9", -1.42857, 24, 0.171333},
             {"sionna-PUSCH_table2.json", ",curve=mcs10", -1.42857, 500, 0.089},
             {"wilab-HighwayLOS-PER_11p_MCS2_350B.txt", "", 4, 2800, 0.0404},
             {"wilab-CrossingNLOS-PER_11p_MCS2_350B.txt", "", 4, 5600, 1 - std::pow(1 - 0.5012, 2)},
             {"emane-ieee80211pcr.xml", ",curve=6Mbps", 1, 1024, 0.21},
             {"emane-ieee80211pcr.xml", ",curve=54Mbps", 21, 2048, 1 - 0.713 * 0.713},
             {"emane-rfpipepcr.xml", "", 10, 12345, 0.5},
             {"wmediumd-signal_table_ieee80211ax", ",curve=6Mbps", 0, 12345, 0.529},
             {"wmediumd-signal_table_ieee80211ax", ",curve=54Mbps", 18, 8, 0.1343}})
    {
        if (const auto path = FindSharedFile(std::string("reference/tables/") + spot.file))
        {
            CHECK_NEAR(
                GetOnlyTable(TableFile(*path + spot.options)).GetPer(spot.snrDb, spot.frameBits) /
                    spot.per,
                1,
                1e-4,
                spot.file,
                spot.options);
        }
    }
}

CODED_OFDM_TEST("files", "the emulators get the DSSS rates, at which they broadcast")
{
    const std::vector<ErrorTable> ladder{
        GetOnlyTable(ReadTableText(VERSION_1)),
        GetOnlyTable(ReadTableText(ReplaceAll(VERSION_1, "qpsk", "16qam")))};
    for (const std::string& exported :
         {FormatForEmane(ladder, 128, ""), FormatForWmediumd(ladder, 128, "")})
    {
        // DBPSK has a BER of exp(-Eb/N0) / 2, and 22 MHz carry 1 Mb/s.
        CHECK_NEAR(GetOnlyTable(ReadTableText(exported, ",curve=1Mbps")).GetPer(-5, 1024),
                   1 - std::pow(1 - std::exp(-22 * std::pow(10, -0.5)) / 2, 1024),
                   1e-5,
                   "");
        // Where EMANE's own ieee80211pcr.xml loses half the frames. It rests on other formulas.
        for (const auto& [name, snrDb] :
             {std::pair{"1Mbps", -6.3}, {"2Mbps", -3.3}, {"5.5Mbps", 1.1}, {"11Mbps", 4.1}})
        {
            const ErrorTable table = GetOnlyTable(ReadTableText(exported, Concat(",curve=", name)));
            CHECK_NEAR(table.FindSnrDb(0.5, 1024).value_or(NAN), snrDb, 3, name);
            CHECK(table.GetPer(20, 1024) < 1e-6, name);
        }
    }
}

CODED_OFDM_TEST("files", "AFF3CT's output loads without its end line, and says so")
{
    const TableFile file = ReadTableText(
        "# The simulation is running...\n#  Es/N0 || FER || ET/RT\n"
        " -1.5 || 9.00e-01 || 00h00'00\n 2 || 1.25e-01 || 00h00'01\n 4.5 || 1.00e-03 || 00h00'09");
    CHECK(IsSampleCurve(GetOnlyTable(file)), "");
    CHECK(Join(file.GetNotes()).find("end line is missing") != std::string::npos, "");
}

CODED_OFDM_TEST("files",
                "EMANE's curves are linear in the probability of reception, wherever they go")
{
    for (const uint32_t bytes : {0, 100})
    {
        const TableFile file =
            ReadTableText(Concat("<pcr><table pktsize='",
                                 bytes,
                                 "'><row sinr='0' por='0'/><row sinr='20.1' por='80.4'/><row "
                                 "sinr='21.1' por='100'/></table></pcr>"));
        const TableFile csv = ReadTableText(FormatCurves(file.GetOnlyMode().curves));
        const TableFile xml = ReadTableText(FormatForEmane({GetOnlyTable(csv)}, 100, ""));
        for (const TableFile& each : {file, csv, xml})
        {
            const ErrorTable table = GetOnlyTable(each);
            for (const auto& [snrDb, por] : {std::pair{-1.0, 0.0},
                                             {0.1, 0.004},
                                             {10, 0.4},
                                             {20.1, 0.804},
                                             {20.6, 0.902},
                                             {22, 1}})
            {
                CHECK_NEAR(1 - table.GetPer(snrDb, 800), por, 1e-6, snrDb);
                CHECK_NEAR(1 - table.GetPer(snrDb, 1600),
                           bytes == 0 ? por : por * por,
                           1e-6,
                           snrDb);
            }
            CHECK_NEAR(table.FindSnrDb(0.5, 800).value_or(0), 12.5, 1e-5, "");
        }
    }
    CHECK_REFUSES("allowed: linear",
                  ReadTableText(ReplaceAll(VERSION_1, "# rows", "# interpolation: cubic\n# rows")));
}

} // namespace
} // namespace ns3::codedofdm::test
