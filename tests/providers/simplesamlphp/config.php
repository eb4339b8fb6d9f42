<?php
// The server runs in a temporary folder, which holds the keys, test.json and the service's metadata.
$folder = getenv('TEST_FOLDER');
$test = json_decode(file_get_contents("$folder/test.json"), true);

$config = [
    'baseurlpath' => $test['url'],
    'certdir' => $folder,
    'tempdir' => $folder,
    'session.phpsession.savepath' => $folder,
    'session.cookie.secure' => false,
    'secretsalt' => 'only for tests',
    'timezone' => 'UTC',
    'admin.checkforupdates' => false,
    'logging.handler' => 'stderr',
    'showerrors' => true,
    'enable.saml20-idp' => true,
    'module.enable' => ['exampleauth' => true],
    'metadata.sources' => [['type' => 'flatfile', 'directory' => __DIR__]],
];

if (file_exists("$folder/service.xml")) {
    $config['metadata.sources'][] = ['type' => 'xml', 'file' => "$folder/service.xml"];
}
